-- How has the estimate moved from run to run?
select run_id, as_of, product, age, round(100 * (1 - reliability), 2) as percent_failing
from history.system_reliability
join history.runs using (run_id)
order by product, age, run_id;
