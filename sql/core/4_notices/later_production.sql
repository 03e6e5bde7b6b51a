-- Production after the as-of day.
insert into marts.notices (product, level, topic, message)
select product, 'note', 'later_production', format(
    'Units built after the as-of date are left out: {:,}, up to {}.',
    sum(units)::bigint, period_text(max(produced_from)))
from core.listed_production
where produced_from > getvariable('as_of') and units > 0
group by product;
