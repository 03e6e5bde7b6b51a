-- Grain: one row per system or subsystem, and measure of its life.
select product, if(level = 'system', 'Whole product', name) as name, measure, life, lower, upper, extrapolated
from marts.life_summary
where level != 'component'
order by level desc, name, rowid;
