-- Grain: one row per product, build period, sale period and compared groups. Sales after the
-- as-of day are unsold.
create or replace table core.listed_production as
select
    product, produced_from, produced_to, groups,
    if(sold_from <= getvariable('as_of'), sold_from, null) as sold_from,
    if(sold_from <= getvariable('as_of'), sold_to, null) as sold_to,
    sum(units) as units,
    count(sold_from) > 0 as has_sales
from staging.production as production
group by
    product, produced_from, produced_to, groups,
    if(production.sold_from <= getvariable('as_of'), production.sold_from, null),
    if(production.sold_from <= getvariable('as_of'), production.sold_to, null);

create or replace view core.production as
from core.listed_production where produced_from <= getvariable('as_of');

-- Grain: one row per product and serial number that some claim names.
create or replace table core.claimed_units as
select
    product, serial_key, produced_from, produced_to, sold_from, sold_to, groups,
    count(*) over (partition by serial_key) = 1 as is_unique
from staging.production
where serial_key in (select upper(serial) from raw.claims where serial is not null);
