-- How reliable is each component, and its product, at an age that is no horizon?
select
    product, component, 30 as age,
    marts.component_reliability_at(product, component, 30) as reliability,
    marts.system_reliability_at(product, 30) as system_reliability
from marts.components
order by product, reliability;
