-- Grain: one row per product, build period, sale period and compared groups. It holds what was
-- known on the as-of day: later builds are left out, and later sales are unsold.
create or replace table core.production as
select
    product, produced_from, produced_to, groups,
    if(sold_from <= getvariable('as_of'), sold_from, null) as sold_from,
    if(sold_from <= getvariable('as_of'), sold_to, null) as sold_to,
    sum(units) as units,
    count(sold_from) > 0 as has_sales
from staging.production as production
where produced_from <= getvariable('as_of')
group by
    product, produced_from, produced_to, groups,
    if(production.sold_from <= getvariable('as_of'), production.sold_from, null),
    if(production.sold_from <= getvariable('as_of'), production.sold_to, null);

-- Grain: one row per product and serial number that some claim names.
create or replace table core.claimed_units as
select
    product, serial_key, produced_from, produced_to, sold_from, sold_to, groups,
    count(*) over (partition by serial_key) = 1 as is_unique
from staging.production
where serial_key in (select upper(serial) from raw.claims where serial is not null);
