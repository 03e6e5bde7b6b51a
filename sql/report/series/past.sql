-- Grain: one row per product, component (null: all) and past period, with the claims and cost in
-- each step of the forecast's length, and what was forecast for it one step before.
with past as (
    select
        *,
        period_value(period, period_number) as first_day,
        period_value(period_end, period_end_number) as last_day
    from marts.claims_by_period
),

step_lengths as (
    select
        product,
        avg(period_value(period_end, period_end_number) - period_value(period, period_number) + 1)
            as step_length
    from marts.forecast
    where component is null
    group by product
),

-- A period is longer than a step where dates are coarser, or the history is very long.
measured as (
    select
        past.*,
        (last_day - first_day + 1) / step_length as length_in_steps,
        if(length_in_steps > 1.5, length_in_steps, 1) as steps
    from past
    left join step_lengths using (product)
),

foreseen as (
    select *, period_value(period_end, period_end_number) as last_day
    from history.forecasts
    where periods_ahead = 1 and actual_all is not null
)

select
    measured.product, measured.component, first_day as period, measured.last_day as period_end,
    claims / steps as claims,
    cost / steps as cost,
    -- A forecast left out the units built after it, so their claims are added to it.
    cumulative_all + (claims - actual_all) as foreseen,
    cumulative_all_lower + (claims - actual_all) as foreseen_lower,
    cumulative_all_upper + (claims - actual_all) as foreseen_upper
from measured
left join foreseen
    on foreseen.product = measured.product
    and foreseen.component is not distinct from measured.component
    and foreseen.last_day = measured.last_day
    and period_value(as_of, as_of_number) = first_day - 1
order by first_day;
