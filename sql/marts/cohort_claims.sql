-- Cumulative claims per 1,000 units by build month and months in service. Each month's rate
-- counts only the units that have been in service for all of it.
-- Grain: one row per product, component (null: all), build month and month in service.
create table marts.cohort_claims (
    product varchar,
    component varchar, -- The component; null for the whole product.
    build_period date, -- First day of the build month, or of the quarter or year if dates are no finer.
    build_number integer, -- The build period, where periods are plain numbers.
    months_in_service integer, -- Calendar months (or numbered periods) since the sale, where production has it; else since the build.
    units bigint, -- Units old enough to have completed that month.
    claims bigint, -- First failures in that month.
    claims_per_1000 double -- The sum of claims over units, times 1,000, up to that month.
);

insert into marts.cohort_claims
with unit_months as (
    select product, service_month(built) as built, service_month(start) as start, sum(units) as units
    from core.cell_units
    where units > 0
    group by all
),

claim_months as materialized (
    select
        component_id,
        service_month(built) as built,
        service_month(cells.start + cells.age) - service_month(cells.start) as age,
        sum(failures) as claims
    from core.cell_failures as cells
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

lines as (
    select product, component_id, component, built, age, units, coalesce(claims, 0) as claims
    from (from core.components where from_claims)
    join old_enough using (product)
    left join claim_months using (component_id, built, age)
),

with_totals as (
    from lines
    union all
    select product, -dense_rank() over (order by product), null, built, age, units, sum(claims)
    from lines
    group by product, built, age, units
)

select
    product, component,
    date_of(first_day_of(built, getvariable('service_kind'))), number_of(built),
    age * months_in(getvariable('service_kind')), units, claims,
    round(sum(1000 * claims / units) over (partition by component_id, built order by age rows unbounded preceding), 9)
from with_totals
-- The report relies on every component of a product having its cells in this one order.
order by component_id, built, age;
