-- Exact failures at age 0 in a ready life table.
insert into marts.notices (product, component, level, topic, message)
select product, component, 'note', 'failure_at_zero', format(
    'Failures at age 0 were read as lying between 0 and {:g}, the smallest positive age.', min(age_to))
from staging.life
where was_at_zero
group by product, component;
