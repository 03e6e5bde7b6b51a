-- What the sales lag and the reporting delay are estimated from.
-- Grain: one row per product, kind of count, and number of steps.
create or replace table core.waits as
with claims as (
    select
        product, failures,
        step_of(origin_from, origin_to, clock) as origin,
        step_of(failed_from, failed_to, clock) as failed,
        if(cells_count_from_sale, origin, step_of(produced_from, produced_to, clock)) as start,
        if(lag_source = 'claims', greatest(origin - start, 0), 0) as lag,
        greatest(failed - start - lag, 0) as age,
        if(delay_source = 'claims',
            greatest(step_of(reported_from, reported_to, clock) - failed, 0), 0) as delay
    from core.claim_cells
    join core.products using (product)
    -- Only the claims that have every date needed.
    where 'claims' in (lag_source, delay_source)
        and failures > 0
        and not is_shared
        and not (lag_source is not distinct from 'claims' and sale_is_unknown)
        and not (delay_source is not distinct from 'claims' and reported_from is null)
),

claim_margins as (
    select product, lag, age, delay, sum(failures) as count
    from claims
    group by grouping sets ((product, lag), (product, age), (product, delay))
),

units as (
    select
        product, cells.units, has_sales, removed_from,
        clock.last_step as last_step,
        step_of(produced_from, produced_to, clock) as produced,
        step_of(sold_from, sold_to, clock) as sold,
        if(cells_count_from_sale, sold, produced) as start_step,
        last_step - start_step as started,
        greatest(clock.first_step - start_step, 0) as watched_from,
        least(step_of(removed_from, removed_to, clock), last_step) - start_step as watched_to
    from core.unit_cells as cells
    join core.products using (product)
),

unit_counts as (
    -- The units that those claims came from: the steps since they started, and the first and last
    -- step of age in which their claims were recorded.
    select product, 'started' as kind, started as steps, units from units
    union all
    select product, 'watched_from', watched_from, units from units where watched_from <= watched_to
    union all
    select product, 'watched_to', watched_to, units from units where watched_from <= watched_to
    union all
    -- Where production has sales: the lags of the units sold, and the wait so far of the others.
    select product, 'sold', sold - produced, units from units where has_sales
    union all
    select product, 'unsold', last_step - produced, units
    from units
    where has_sales and sold is null and removed_from is null
)

select product, kind, steps, count
from (unpivot claim_margins on lag, age, delay into name kind value steps)
union all
select product, kind, steps, sum(units order by units)
from unit_counts
where steps is not null
group by all;
