-- Credit notes that count as failures.
insert into marts.notices (product, level, topic, message)
select product, 'warning', 'credits', format(
    'Negative costs stand in {:,} of the used rows, and each counts as a failure. Give a credit '
    'note a count of 0.', credits)
from core.statuses
where status = 'used' and credits > 0;
