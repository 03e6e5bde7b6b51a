-- Production whose sale dates are incomplete.
insert into marts.notices (product, level, topic, message)
select product, 'warning', 'missing_sale_dates',
    'Many claims come from units that production lists without a sale date. Those dates are taken '
    'as missing, so every unit counts as sold in time, with the lag estimated from the claims.'
from core.products
where lacks_sale_dates;
