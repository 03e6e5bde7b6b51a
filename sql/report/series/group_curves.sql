-- Grain: one row per product, component, compared column, value and shown age.
select product, component, compared, value, age, 1 - reliability as failing
from marts.group_curves
window curve as (partition by product, component, compared, value)
qualify is_shown(row_number() over (curve order by age), count(*) over curve)
order by rowid;
