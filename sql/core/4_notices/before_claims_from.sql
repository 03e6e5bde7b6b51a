-- Claims that the settings say should not be there.
insert into marts.notices (product, level, topic, message)
select product, 'note', 'before_claims_from', format(
    'Claims that failed before `claims_from` are left out: {:,}, the first from {}.',
    claims::bigint, period_text(first_known))
from core.statuses
where status = 'before_claims_from';
