-- Grain: one row per product that had a reserve in the latest run or the one before.
with latest as (select max(run_id) as run_id from history.runs)

select product, coalesce(before.reserve, 0) as reserve_before, coalesce(now.reserve, 0) as reserve
from (from history.reserves where run_id = (from latest)) as now
full join (from history.reserves where run_id = (from latest) - 1) as before using (product)
where (from latest) > 1 and coalesce(before.reserve, now.reserve) is not null
order by product;
