-- Grain: one row per product that has a system: the share failing by the warranty's end, or else
-- by the first horizon.
create or replace temp table report_headlines as
select
    product, age, is_warranty_end, extrapolated, basis,
    1 - reliability as failing, 1 - upper as at_least, 1 - lower as at_most
from marts.system_reliability
where is_warranty_end or is_horizon
qualify row_number() over (partition by product order by is_warranty_end desc, age) = 1;
