-- Grain: one row per serial number that a claim names and production lists.
create or replace temp table serial_owners as
select upper(serial) as serial_key, if(count(distinct product) = 1, min(product), null) as product
from named_production
where problem is null and upper(serial) in (select upper(serial) from named_claims)
group by serial_key;
