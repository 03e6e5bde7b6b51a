-- Grain: one row per product. A name that only claims use is no product, unless nothing else
-- names one.
create or replace table staging.products as
with described as (
    select product from named_production where problem is null
    union select product from named_nevada where problem is null
    union select product from named_life
    union select product from named_components
    union select product from named_models
    union select product from named_blocks
    union select product from named_links
    union select product from named_experts
    union select product from named_fmea
    union select product from named_tests
    union select product from named_stress_strength
    union select product from named_runs
),

named as (
    select product from described where product is not null
    union
    select name::product_name from names
    where kind = 'product' and not exists (from described where product is not null)
)

select product from named
union all
select 'default'::product_name where not exists (from named);

-- The product of rows that name none; null in a project of several.
set variable only_product = (select if(count(*) = 1, min(product), null) from staging.products);
