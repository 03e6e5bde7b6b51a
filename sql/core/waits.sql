-- Grain: one row per product, kind of wait and its length in steps. The three margins of the
-- claims that have every date needed: sales lag, age after it, and reporting delay.
create or replace table core.waits as
with stepped as (
    select
        product, failures,
        if(has_sales and cells_count_from_sale,
            step_of(origin_from, origin_to), step_of(produced_from, produced_to)) as start,
        if(lag_source = 'claims', greatest(step_of(origin_from, origin_to) - start, 0), 0) as lag,
        greatest(step_of(failed_from, failed_to) - start - lag, 0) as age,
        if(delay_source = 'claims',
            greatest(step_of(reported_from, reported_to) - step_of(failed_from, failed_to), 0),
            0) as delay
    from core.used_claims
    join core.products using (product)
    where 'claims' in (lag_source, delay_source)
        and not (lag_source is not distinct from 'claims' and sale_is_unknown)
        and not (delay_source is not distinct from 'claims' and reported_from is null)
),

margins as (
    select product, lag, age, delay, sum(failures) as count
    from stepped
    group by grouping sets ((product, lag), (product, age), (product, delay))
)

select product, kind, steps, count
from (unpivot margins on lag, age, delay into name kind value steps)
union all
-- The units that those claims came from, by the steps since they started.
select
    product, 'started',
    getvariable('last_step')
        - if(cells_count_from_sale, step_of(sold_from, sold_to), step_of(produced_from, produced_to))
        as steps,
    sum(production.units)
from core.production
join core.products using (product)
where steps is not null
group by all
union all
-- Where production has sales: the lags of the units sold, and the wait so far of the others.
select
    product, if(sold_from is null, 'unsold', 'sold'),
    coalesce(step_of(sold_from, sold_to), getvariable('last_step'))
        - step_of(produced_from, produced_to),
    sum(production.units)
from core.production
semi join (from core.products where has_sales) using (product)
group by all;
