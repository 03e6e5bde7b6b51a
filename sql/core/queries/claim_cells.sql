-- The claim cells as the statistics take them: see `ClaimCells`. A cell that is to be shared
-- stands once for each cohort that could have made it.
with placed as (
    select *, 0 as sharing from core.claim_cells where not is_shared and produced_from is not null
    union all by name
    select
        cells.* replace (
            origins.produced_from as produced_from, origins.produced_to as produced_to,
            origins.origin_from as origin_from, origins.origin_to as origin_to,
            origins.sold_from as sold_from, origins.sold_to as sold_to,
            origins.cohort as cohort, origins.sale_is_unknown as sale_is_unknown,
            origins.age_from as age_from, origins.age_to as age_to
        )
    from (
        select *, row_number() over (
            partition by product, component
            order by failed_from, failed_to, produced_from, produced_to, sold_from, sold_to,
                reported_from, reported_to, groups, age_to
        ) as sharing
        from core.claim_cells
        where is_shared
    ) as cells
    join core.possible_origins as origins
        on origins.product = cells.product
        and origins.component = cells.component
        and origins.stated = stated_dates(
            cells.produced_from, cells.produced_to, cells.sold_from, cells.sold_to,
            cells.failed_from, cells.failed_to)
)

select
    component_id,
    period_of(produced_from, produced_to, clock) as built,
    case
        when not cells_count_from_sale then built
        when sold_from <= getvariable('as_of') then period_of(sold_from, sold_to, clock)
        else period_of(origin_from, origin_to, clock)
    end as start,
    greatest(period_of(failed_from, failed_to, clock) - start, 0) as age,
    greatest(period_of(origin_from, origin_to, clock), start) as sold,
    sharing::integer as sharing,
    if(removed_from <= getvariable('as_of'), period_of(removed_from, removed_to, clock),
        getvariable('never')) as removed,
    coalesce(cohort, getvariable('never')) as cohort,
    coalesce(group_id, 0) as "group",
    coalesce(unit_warranty + grace, 'nan') as cover,
    age_reached(middle_tick(origin_from, origin_to, clock), clock.first_tick, clock) as entry,
    age_from,
    age_to,
    sale_is_unknown,
    sum(failures) as failures,
    sum(repeats) as repeats,
    sum(goodwill) as goodwill,
    sum(costed_rows)::double as costed_rows,
    sum(costed_claims) as costed_claims,
    sum(cost)::double as cost,
    sum(squared_cost)::double as squared_cost
from placed
join core.products using (product)
join (select product, component, component_id from core.components) using (product, component)
left join core.groups using (groups)
group by all
order by all;
