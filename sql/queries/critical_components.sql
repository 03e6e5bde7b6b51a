-- Which components hurt most at each horizon?
select product, age, rank, component, round(100 * (1 - reliability), 3) as percent_failing, basis
from marts.component_reliability
where is_horizon and rank <= 5
order by product, age, rank;
