-- Grain: one row per removal known on the as-of day that names no listed serial number, and row of
-- production that it could be from. It is shared among those by their units.
create or replace table core.counted_removals as
with unnamed as (
    select *
    from staging.removals
    anti join core.removed_units as named
        on named.serial_key = removals.serial_key
        and named.product = coalesce(removals.product, named.product)
    where removed_from <= getvariable('as_of') and count > 0
)

select
    removals.source_file, removals.source_row, removals.product, removals.count,
    removals.removed_from, removals.removed_to,
    production_row,
    removals.count * production.units
        / sum(production.units) over (partition by removals.source_file, removals.source_row) as units
from unnamed as removals
left join core.products using (product)
left join core.production
    on production.product = removals.product
    and production.units > 0
    and production.removed_from is null
    and production.produced_from < least(removals.produced_to, removals.removed_to)
    and production.produced_to > removals.produced_from
    and case
        when not has_sales then true
        when removals.sold_from is null then coalesce(production.sold_from < removals.removed_to, true)
        else production.sold_from < removals.sold_to and production.sold_to > removals.sold_from
    end
    -- Each compared column that the removal fills in must agree.
    and coalesce(list_bool_and(list_transform(
        removals.groups, lambda value, n: value is null or value = production.groups[n])), true);
