-- What would another length of warranty cost for each unit sold?
select
    product, warranty, is_current, round(1000 * claims_per_unit, 1) as claims_per_1000,
    round(cost_per_unit, 2) as cost_per_unit, extrapolated
from marts.warranty_costs
where component is null
order by product, warranty;
