-- Grain: one row per product, horizon and each of its ten most critical components.
select product, age, component, rank, basis, extrapolated, 1 - reliability as failing
from marts.component_reliability
where is_horizon and rank <= 10
order by product, age, rank;
