-- Grain: one row per product, component (null: all) and step ahead.
select
    product, component, periods_ahead as step, period_value(period, period_number) as period,
    expected_all as claims, expected_all_lower as lower, expected_all_upper as upper, cost,
    cumulative_all, cumulative_all_lower, cumulative_all_upper,
    cumulative, cumulative_lower, cumulative_upper, lognormal_cumulative
from marts.forecast
order by step;
