-- Components that may only seem never to fail.
insert into marts.notices (product, component, level, topic, message)
select product, component, 'note', 'no_claims',
    'Has no claims and no failure code. If its claims are not collected, give it a model.'
from core.components
anti join core.claim_totals using (product, component)
where from_claims and not has_failure_code;
