-- Grain: one row per product, subsystem and horizon.
select
    product, subsystem, age, extrapolated,
    1 - reliability as failing, 1 - upper as at_least, 1 - lower as at_most
from marts.subsystem_reliability
where is_horizon
order by age, reliability;
