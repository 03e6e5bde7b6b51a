-- Which components surely wear out, and so will cost more as the fleet ages?
select product, component, failures, round(shape, 2) as shape, round(shape_lower, 2) as shape_at_least
from marts.component_fits
where status = 'fitted' and shape_lower > 1
order by shape desc;
