-- Grain: one row per product and age.
select product, null::varchar as component, age, hazard, density, extrapolated
from marts.system_reliability;
