-- Grain: one row per product, with its headline figures: at the warranty's end, or else at the
-- first horizon.
with headline as (
    select * from marts.system_reliability
    where is_warranty_end or is_horizon
    qualify row_number() over (partition by product order by is_warranty_end desc, age) = 1
),

critical as (
    select product, list({'age': age, 'names': names} order by age) as critical
    from (
        select product, age, list(component order by rank) as names
        from marts.component_reliability
        where is_horizon and rank <= 3 and reliability < 1
        group by product, age
    )
    group by product
),

coming as (
    select * from marts.forecast
    where component is null
    qualify periods_ahead = max(periods_ahead) over (partition by product)
)

select
    products.*, headline.age, is_warranty_end, extrapolated, headline.basis, critical,
    product in (select product from marts.life_table) as is_observed,
    (select count(*) from marts.alerts where alerts.product = products.product) as alerts,
    (select max(usage_limit) from marts.usage_rates as rates where rates.product = products.product)
        as usage_limit,
    1 - reliability as failing, 1 - upper as at_least, 1 - lower as at_most,
    periods_ahead, cumulative, cumulative_lower, cumulative_upper, cumulative_cost,
    cumulative_all, cumulative_all_lower, cumulative_all_upper,
    coming.extrapolated_claims / cumulative as forecast_extrapolated,
    reserves.extrapolated_claims / remaining_claims as reserve_extrapolated,
    remaining_claims, reserve, reserve_upper, cost_per_unit, next_cost_per_unit
from marts.products
left join headline using (product)
left join critical using (product)
left join coming using (product)
left join (from marts.reserves where component is null) as reserves using (product)
order by product;
