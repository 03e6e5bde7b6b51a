-- Grain: one row per product, component (null: all) and each of its last twelve forecasts that can
-- be judged, as far ahead as the claims have come.
with judged as (
    select
        forecasts.*,
        period_value(forecasts.as_of, forecasts.as_of_number) as made,
        period_value(period_end, period_end_number) as last_day
    from history.forecasts
    join marts.products using (product)
    where actual_all is not null and last_day <= period_value(products.as_of, products.as_of_number)
    qualify periods_ahead = max(periods_ahead) over (partition by product, component, made)
)

select
    product, component, made, last_day, actual_all as actual, actual_cost,
    cumulative_all as claims, cumulative_all_lower as lower, cumulative_all_upper as upper,
    cumulative_cost as cost
from judged
qualify row_number() over (partition by product, component order by made desc) <= 12
order by made desc;
