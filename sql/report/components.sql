-- Grain: one row per product and component, the most critical at the last horizon first.
with last_horizon as (
    select * from marts.component_reliability
    where is_horizon
    qualify age = max(age) over (partition by product)
)

select fits.*, age, 1 - reliability as failing
from marts.component_fits as fits
left join last_horizon using (product, component)
order by product, rank nulls last, component;
