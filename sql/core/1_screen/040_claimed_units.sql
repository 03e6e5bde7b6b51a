-- Grain: one row per product and serial number that some claim names.
create or replace table core.claimed_units as
select
    product, serial_key, produced_from, produced_to, sold_from, sold_to, removed_from, removed_to,
    warranty, groups, attributes,
    count(*) over (partition by serial_key) = 1 as is_unique
from core.units
where serial_key in (select upper(serial) from raw.claims where serial is not null);
