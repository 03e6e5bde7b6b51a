-- Grain: one row per product and listed component.
create or replace table staging.components as
select
    product, component,
    arg_max(subsystem, is_own) as subsystem,
    arg_max(quantity, is_own) as quantity,
    arg_max(in_system, is_own) as in_system,
    count(failure_code) > 0 as has_failure_code
from staging.component_rows
group by product, component;
