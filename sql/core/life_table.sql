-- Life tables, from claims and ready ones. Slice 0 is the whole of a component; slice n divides
-- it by the nth compared column.

create or replace temp macro slices_of(groups) as
    list_transform(groups, lambda value, slice: {'slice': slice::integer, 'value': value});

-- Grain: one row per product, slice, value and start period.
create or replace table core.sliced_watch as
with sliced as (
    select *, 0 as slice, '' as value from core.watch
    union all by name
    select *, unnest(slices_of(groups), recursive := true) from core.watch
)

select
    product, slice, value, cohort, age, steps,
    sum(units) as units,
    sum(sum(units)) over (partition by product, slice, value, cohort) as cohort_units
from sliced
where value is not null
group by product, slice, value, cohort, age, steps;

-- A claim that does not name its group has its cohort's, if that is only one.
create or replace view core.sliced_claims as
with cohort_values as (
    select product, slice, cohort, min(value) as value
    from core.sliced_watch
    where slice > 0 and units > 0
    group by all
    having count(distinct value) = 1
),

by_slice as (
    select *, unnest(range(1, getvariable('slices') + 1))::integer as slice
    from core.used_claims
    where getvariable('slices') > 0
)

select product, component, cohort, age_from, age_to, sale_is_unknown, failures, 0 as slice, '' as value
from core.used_claims
union all
select product, component, cohort, age_from, age_to, sale_is_unknown, failures, slice,
    coalesce(groups[slice], cohort_values.value)
from by_slice
left join cohort_values using (product, slice, cohort);

-- Grain: one row per component, slice, value and cohort with failures.
create or replace table core.cohort_failures as
select product, component, slice, value, cohort, sum(failures) as failures
from core.sliced_claims
group by all;

-- Grain: one row per component and cohort with more failures than recorded units.
create or replace table core.short_cohorts as
select product, component, cohort, failures, coalesce(cohort_units, 0) as units
from core.cohort_failures
left join (
    select distinct product, cohort, cohort_units from core.sliced_watch where slice = 0
) using (product, cohort)
where slice = 0 and cohort is not null and failures > units;

-- Grain: one row per component, slice, value and pair of ages. Failures whose sale is unknown
-- have ages from production here, and the statistics take the sales lag off them.
create or replace table core.life_table as
with failures as (
    select product, component, slice, value, age_from, age_to, sale_is_unknown, sum(failures) as count
    from core.sliced_claims
    group by all
),

survivors as (
    select
        product, component, slice, value,
        least(age, cover) as age_from,
        sum(greatest(units - coalesce(failures, 0) * (units / cohort_units), 0)) as count
    from core.components
    join core.sliced_watch using (product)
    left join core.cohort_failures using (product, component, slice, value, cohort)
    where from_claims and units > 0
    group by all
),

ready as (
    select product, component, age_from, age_to, count, 0 as slice, '' as value from staging.life
    union all by name
    select product, component, age_from, age_to, count, unnest(slices_of(groups), recursive := true)
    from staging.life
)

select component_id, slice, value, age_from, age_to, coalesce(sale_is_unknown, false) as sale_is_unknown, count
from (from failures union all by name from survivors union all by name from ready)
join core.components using (product, component)
where count > 0;
