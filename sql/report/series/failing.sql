-- Grain: one row per product, component (null: the system) and age.
-- Shares failing are sent rather than reliabilities, as they keep their digits when rounded.
with curves as (
    select product, null as component, age, reliability, lower, upper, extrapolated, is_horizon or is_warranty_end as is_horizon
    from marts.system_reliability
    union all
    select product, component, age, reliability, lower, upper, extrapolated, is_horizon
    from marts.component_reliability
)

select
    product, component, age, extrapolated, is_horizon,
    1 - reliability as failing, 1 - upper as at_least, 1 - lower as at_most
from curves
order by age;
