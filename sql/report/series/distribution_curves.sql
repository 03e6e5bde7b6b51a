-- Grain: one row per product, component and distribution.
select
    product, component, distribution,
    list(age order by age) as ages, list(1 - reliability order by age) as failing
from marts.distribution_curves
group by product, component, distribution
order by distribution;
