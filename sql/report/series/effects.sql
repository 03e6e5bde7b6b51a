-- Grain: one row per product, component and kind, with a value for each period.
select
    product, component, kind,
    list(period_value(period, period_number) order by period, period_number) as periods,
    list(factor order by period, period_number) as factors,
    list(lower order by period, period_number) as lowers,
    list(upper order by period, period_number) as uppers
from marts.effects
group by product, component, kind;
