-- Cohorts that cannot be compared by their time since the sale.
insert into marts.notices (product, level, topic, message)
select product, 'note', 'cells_from_build',
    'Production has sale dates but most claims have none, so build months are compared by their '
    'time since the build. Give claims `sold` or a serial number to count from the sale.'
from core.products
where has_sales and not cells_count_from_sale;
