-- Grain: one row per hash of a serial number that stands in several claim rows. Only those rows
-- can be repeats, so the rest are never sorted.
create or replace table core.repeated_serials as
select hash(upper(serial)) as serial_hash
from raw.claims
where serial is not null
group by all
having count(*) > 1;
