-- Grain: one row per product, component (null: all) and build month, with lists by month in service.
create or replace temp table cohort_lines as
with unit_months as (
    select product, service_month(built) as built, service_month(start) as start, sum(units) as units
    from core.cell_units
    where units > 0
    group by all
),

claim_months as materialized (
    select
        product, component_id,
        service_month(built) as built,
        service_month(cells.start + cells.age) - service_month(cells.start) as age,
        sum(failures) as claims
    from core.cell_failures as cells
    join core.components using (component_id)
    where service_month(cells.start + cells.age) <= getvariable('last_whole_month')
    group by all
),

-- Lines end with the warranty, or with the latest claim where a sales lag carries some past it.
spans as (
    select product, greatest(
        max(age), coalesce(ceil(max(cover) * getvariable('months_per_unit')), 100000)) as oldest
    from core.components
    left join (select component_id, max(age) as age from claim_months group by all) using (component_id)
    where from_claims
    group by product
),

old_enough as materialized (
    select product, built, age, sum(units) as units
    from (
        select product, built, units,
            unnest(range(least(getvariable('last_whole_month') - start, oldest)::bigint + 1)) as age
        from unit_months
        join spans using (product)
    )
    group by all
),

-- From here a build month's line is one row of lists: far cheaper to join, sort and store than its cells.
exposed as (select product, built, list(units order by age) as units from old_enough group by all),

-- Component 0 is the whole product.
with_totals as (
    from claim_months
    union all
    select product, 0, built, age, sum(claims) from claim_months group by product, built, age
),

claimed as (
    select product, component_id, built, list(age) as ages, list(claims) as claims
    from with_totals
    group by all
),

owners as (
    select product, component_id, component from core.components where from_claims
    union
    select product, 0, null from core.components where from_claims
),

lines as (
    select
        product, component, component_id, built, units,
        list_transform(units, lambda _, n: coalesce(claims[list_position(ages, n - 1)], 0)) as monthly,
        list_transform(monthly, lambda count, n: 1000 * count / units[n]) as rates
    from owners
    join exposed using (product)
    left join claimed using (product, component_id, built)
)

select
    product, component,
    date_of(first_day_of(built, getvariable('service_kind'))) as build_period,
    number_of(built)::integer as build_number,
    months_in(getvariable('service_kind')) as months_in_a_step,
    units::bigint[] as units,
    monthly::bigint[] as claims,
    list_transform(rates, lambda _, n: nine_places(list_sum(rates[:n]))) as claims_per_1000
from lines
-- The report relies on every component of a product having its cells in this one order.
order by component_id, product, built;
