-- Grain: one row per alert, the costliest first, with the value that most sets its claims apart.
with differences as (
    select
        product, component, kind, period, period_number,
        arg_min(
            {'attribute': attribute, 'value': value, 'share': share, 'other_share': other_share},
            (p_value, attribute, value)
        ) as difference
    from marts.alert_values
    where is_significant
    group by all
)

select
    alerts.*, difference,
    period_value(alerts.period, alerts.period_number) as first_period,
    period_value(last_period, last_period_number) as final_period
from marts.alerts
left join differences
    on (differences.product, differences.component, differences.kind) = (alerts.product, alerts.component, alerts.kind)
    and differences.period is not distinct from alerts.period
    and differences.period_number is not distinct from alerts.period_number
order by rank;
