-- Grain: one row per product, component (null: all) and step ahead.
select
    product, component, periods_ahead as step, period_value(period, period_number) as period,
    cumulative_all - lag(cumulative_all, 1, 0) over (partition by product, component order by step)
        as claims,
    cost,
    cumulative_all, cumulative_all_lower, cumulative_all_upper,
    cumulative, cumulative_lower, cumulative_upper, lognormal_cumulative
from marts.forecast
order by step;
