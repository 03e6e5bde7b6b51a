-- Grain: one row per product and component (null: all), with the figures that head its page.
create or replace temp table report_outlook as
with last_step as (
    select * from marts.forecast
    qualify periods_ahead = max(periods_ahead) over (partition by product)
),

-- A dated forecast that reaches further than a year is cut there.
year_ahead as (
    select forecast.*
    from marts.forecast
    join marts.products using (product)
    where period is null or periods_ahead = 1 or period < as_of + 365
    qualify periods_ahead = max(periods_ahead) over (partition by product)
)

select
    year_ahead.product,
    year_ahead.component,
    year_ahead.periods_ahead as steps_ahead,
    year_ahead.has_future_units,
    year_ahead.cumulative as first_failures_ahead,
    year_ahead.cumulative_all as claims_ahead,
    year_ahead.cumulative_all_lower as claims_ahead_lower,
    year_ahead.cumulative_all_upper as claims_ahead_upper,
    year_ahead.cumulative_cost as cost_ahead,
    year_ahead.extrapolated_claims / nullif(year_ahead.cumulative, 0) as forecast_extrapolated,
    last_step.periods_ahead as steps_in_all,
    last_step.cumulative_all as claims_in_all,
    last_step.cumulative_all_lower as claims_in_all_lower,
    last_step.cumulative_all_upper as claims_in_all_upper,
    last_step.cumulative_cost as cost_in_all,
    reserves.extrapolated_claims / nullif(remaining_claims, 0) as reserve_extrapolated,
    reserves.* exclude (product, component, basis, extrapolated_claims)
from year_ahead
join last_step
    on last_step.product = year_ahead.product
    and last_step.component is not distinct from year_ahead.component
left join marts.reserves
    on reserves.product = year_ahead.product
    and reserves.component is not distinct from year_ahead.component;
