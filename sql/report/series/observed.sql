-- Grain: one row per product, component and shown age of its curve without a distribution.
select
    product, component, age, 1 - fitted as fitted,
    1 - reliability as failing, 1 - upper as at_least, 1 - lower as at_most
from marts.survival_curves
window curve as (partition by product, component)
qualify is_shown(row_number() over (curve order by age), count(*) over curve)
order by rowid;
