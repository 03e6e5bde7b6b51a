-- Grain: one row per product, start period and compared groups: the units in service.
create or replace table core.starts as
select
    product, groups,
    if(products.has_sales, sold_from, produced_from) as start_from,
    if(products.has_sales, sold_to, produced_to) as start_to,
    sum(production.units) as units
from core.production
join core.products using (product)
where start_from is not null
group by all;

-- Grain: one row per product and start period in production or claims. Its cohort, within which
-- failures are taken from units, is the longest such period around it: a month, not its days.
create or replace table core.cohorts as
with periods as materialized (
    select product, start_from, start_to from core.starts
    union
    select
        product,
        if(has_sales, sold_from, produced_from),
        if(has_sales, sold_to, produced_to)
    from core.claim_periods
    join core.products using (product)
)

select
    own.product, own.start_from, own.start_to,
    coalesce(
        arg_max(wider.start_from, (wider.start_to - wider.start_from, wider.start_from)),
        own.start_from
    ) as cohort
from periods as own
left join (from periods where start_to - start_from > 1) as wider
    on wider.product = own.product
    and wider.start_to - wider.start_from > own.start_to - own.start_from + 3
    and (own.start_from + own.start_to) // 2 between wider.start_from and wider.start_to - 1
where own.start_from is not null
group by own.product, own.start_from, own.start_to;

-- Grain: as core.starts, with each period's cohort and its age on the as-of day.
create or replace table core.watch as
select
    starts.*, cohort,
    as_age(greatest(
        getvariable('end_tick') - middle_tick(start_from, start_to) - getvariable('start_shift'), 0
    )) as age,
    greatest(getvariable('last_step') - step_of(start_from, start_to), 0) as steps
from core.starts
join core.cohorts using (product, start_from, start_to);
