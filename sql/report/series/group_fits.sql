-- Grain: one row per product, component, compared column and value.
select
    product, component, compared, value, units, failures, shape, age,
    1 - reliability as failing, 1 - upper as at_least, 1 - lower as at_most
from marts.group_fits;
