-- Grain: one row per readable row of removals.
create or replace view staging.removals as
select
    * replace (
        coalesce(product, getvariable('only_product')) as product,
        coalesce(count, 1) as count
    ),
    upper(serial) as serial_key
from named_removals
where problem is null;
