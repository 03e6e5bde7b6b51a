-- Grain: one row per product, dates, warranty and compared groups, as known on the as-of day.
-- A unit that is sold or removed later is still unsold, or still there.
create or replace table core.production as
with known as (
    select
        product, produced_from, produced_to, warranty, groups,
        if(listed.sold_from <= getvariable('as_of'), listed.sold_from, null) as sold_from,
        if(listed.sold_from <= getvariable('as_of'), listed.sold_to, null) as sold_to,
        if(listed.removed_from <= getvariable('as_of'), listed.removed_from, null) as removed_from,
        if(listed.removed_from <= getvariable('as_of'), listed.removed_to, null) as removed_to,
        count(listed.sold_from) > 0 as lists_sales,
        sum(units) as units
    from core.listed_production as listed
    where produced_from <= getvariable('as_of')
    group by all
)

select *, row_number() over () as production_row from known;
