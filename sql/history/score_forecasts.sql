-- Beside each earlier forecast of a step that has ended, write what came.
create or replace temp view ended_steps as
select
    *,
    coalesce(as_of - date '1970-01-01', as_of_number) as made_on,
    coalesce(period_end - date '1970-01-01', period_end_number) as last_day
from history.forecasts
where last_day <= getvariable('as_of')
    and (as_of is null) = getvariable('is_numbered')
    and product in (select product::varchar from core.products);

with runs as (
    select run_id, product, made_on, has_future_units, max(last_day) as last_day
    from ended_steps
    group by all
),

came as (
    select
        run_id, runs.product, component::varchar as component, known_from,
        sum(failures) as failures, sum(failures + repeats + goodwill) as claims, sum(cost) as cost
    from runs
    join core.claim_cells as cells
        on cells.product = runs.product and known_from > made_on and known_from <= last_day
    where has_future_units or coalesce(produced_from, sold_from, made_on) <= made_on
    group by grouping sets (
        (run_id, runs.product, cells.component, known_from), (run_id, runs.product, known_from)
    )
),

scored as (
    select
        steps.run_id, steps.product, steps.component, periods_ahead,
        coalesce(sum(failures), 0) as failures,
        coalesce(sum(claims), 0) as claims,
        coalesce(sum(cost), 0) as cost
    from ended_steps as steps
    left join came
        on came.run_id = steps.run_id
        and came.product = steps.product
        and came.component is not distinct from steps.component
        and known_from <= last_day
    group by all
)

update history.forecasts as forecasts
set actual = failures, actual_all = claims, actual_cost = if(cumulative_cost is null, null, cost)
from scored
where forecasts.run_id = scored.run_id
    and forecasts.product = scored.product
    and forecasts.component is not distinct from scored.component
    and forecasts.periods_ahead = scored.periods_ahead;
