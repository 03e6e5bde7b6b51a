-- Grain: one row per product and failure code. A product's own rows outrank the common ones.
create or replace table staging.failure_codes as
select product, code_key, arg_max(component, is_own) as component
from staging.component_rows
where code_key is not null
group by product, code_key;
