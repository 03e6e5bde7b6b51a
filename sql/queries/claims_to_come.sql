-- How many claims are coming in each period?
select
    product, periods_ahead, period, round(expected, 1) as expected, round(cumulative) as cumulative,
    round(cumulative_lower) as at_least, round(cumulative_upper) as at_most
from marts.forecast
where component is null
order by product, periods_ahead;
