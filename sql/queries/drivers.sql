-- Which plants, suppliers or lots fail more than the others?
select
    product, component, attribute, value, observed, round(expected, 1) as expected,
    round(ratio, 2) as ratio, round(lower, 2) as at_least, round(upper, 2) as at_most
from marts.drivers
where is_significant and component is not null
order by observed - expected desc, product, component, attribute, value;
