-- Grain: one row per product and element, with its share of the failures by the last horizon.
select product, element, age, first_failure_share as share
from marts.importance
qualify age = max(age) over (partition by product)
order by product, share desc, element;
