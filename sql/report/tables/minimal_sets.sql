-- Grain: one row per product, kind and set.
select product, kind, set_number, string_agg(element, ', ' order by element) as elements
from marts.minimal_sets
group by product, kind, set_number
order by product, kind, set_number;
