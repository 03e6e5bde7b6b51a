-- Which alerts cost most, and what is behind them?
select
    rank, product, component, kind, coalesce(period::varchar, period_number::varchar) as since,
    round(excess_cost) as cost_so_far, round(cost_to_come) as cost_to_come,
    driver_attribute || ' ' || driver_value as likely_driver, first_raised, note
from marts.alerts
order by rank;
