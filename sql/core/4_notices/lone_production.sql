-- A first production period that may be mistyped.
insert into marts.notices (product, level, topic, message)
select product, 'warning', 'lone_production', format(
    'The production of {} stands years apart from the next. If its year is mistyped, its units '
    'pass for old survivors, and every rate is too low.', period_text(produced_from))
from (select distinct product, produced_from, produced_to from core.production where units > 0)
where not getvariable('is_numbered')
window by_date as (partition by product order by produced_from)
qualify row_number() over by_date = 1 and count(*) over (partition by product) > 2
    and lead(produced_from) over by_date - produced_to > 700;
