-- Grain: one row per production row read.
create or replace view staging.production_rows as
select
    * replace (coalesce(product, getvariable('only_product')) as product),
    upper(serial) as serial_key
from named_production;
