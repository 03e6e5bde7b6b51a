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
