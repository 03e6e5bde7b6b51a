-- Grain: one row per product, component (null: all) and age drawn, with a value for each build period.
with drawn as (
    select *, period_value(build_period, build_number) as built
    from marts.service_rates
    where months_in_service in (1, 3, 6, 12, 24) and built is not null
)

select
    product, component, months_in_service as month,
    list(built order by built) as builds,
    list(round(claims_per_1000, 3) order by built) as rates,
    list(is_projected::tinyint order by built) as projected
from drawn
group by product, component, months_in_service
having max(claims_per_1000) > 0
order by product, component, month;
