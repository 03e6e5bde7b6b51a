-- Grain: one row per product, component (null: the system) and curve, at the ages of `failing`.
select product, component, curve, list(1 - reliability order by age) as failing
from marts.alternative_curves
group by product, component, curve
order by min(rowid);
