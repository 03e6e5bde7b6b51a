-- Grain: one row per product and row of the components input. A row that names no product
-- applies to each.
create or replace table staging.component_rows as
select
    rows.* replace (products.product as product),
    upper(failure_code) as code_key,
    rows.product is not null as is_own
from named_components as rows
join staging.products on coalesce(rows.product, products.product) = products.product
where problem is null;

-- Grain: one row per product and failure code. A product's own rows outrank the common ones.
create or replace table staging.failure_codes as
select product, code_key, arg_max(component, is_own) as component
from staging.component_rows
where code_key is not null
group by product, code_key;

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
