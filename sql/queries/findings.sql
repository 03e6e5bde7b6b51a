-- What do the claims plainly show: a fix that worked, a bad batch, a season?
select product, component, kind, description
from marts.findings
order by product, component, kind, period, period_number;
