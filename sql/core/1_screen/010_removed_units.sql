-- Grain: one row per product and serial number that removals name. The first removal counts.
create or replace table core.removed_units as
select
    production.product, serial_key,
    min(removed_from) as removed_from, arg_min(removed_to, (removed_from, removed_to)) as removed_to
from staging.removals
join staging.production using (serial_key)
where coalesce(removals.product, production.product) = production.product
    and removals.count > 0
    and removed_to > production.produced_from
group by all;
