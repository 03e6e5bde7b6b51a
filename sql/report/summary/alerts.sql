-- Grain: one row per alert, the most pressing first.
select *, period_value(period, period_number) as first_period
from marts.alerts
order by is_new desc, p_value, product, component, period, period_number;
