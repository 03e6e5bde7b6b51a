-- Cohorts with more failures than units.
insert into marts.notices (product, component, level, topic, message)
select product, component, 'warning', 'claims_exceed_units', format(
    'Claims exceed recorded units in {:,} of the production periods (claims: {:,}; units: {:,}), '
    'first in that of {}. They are used, and those periods have no survivors.',
    count(*), sum(failures)::bigint, sum(units)::bigint, period_text(min(cohort)))
    || if(any_value(clock.step) = 'day' and not getvariable('is_numbered'),
        ' If its dates stand for weeks or months, set `dates` under [formats.production].', '')
from core.short_cohorts
join (select product, clock from core.products) using (product)
group by product, component;
