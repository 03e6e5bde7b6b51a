-- Grain: one row per product, component and measure of its life.
select product, name as component, measure, life, lower, upper, extrapolated
from marts.life_summary
where level = 'component';
