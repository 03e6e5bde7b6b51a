-- Grain: one row per product, component and variable, where a design point was found.
select design_points.*
from marts.design_points
join marts.stress_strength using (product, component)
where design_value is not null
order by failure_probability desc, component, share desc, variable;
