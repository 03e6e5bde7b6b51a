select product, component, attribute, value, observed, expected, ratio, lower, upper, rival
from marts.drivers
where is_significant and component is not null
order by observed - expected desc, product, component, attribute, value;
