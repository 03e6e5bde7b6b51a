-- Grain: one row per product, component and class of age.
select product, component, age_from, age_to, hazard, hazard_error, fitted_hazard
from marts.actuarial_table;
