-- How many claims were paid in each quarter, and at what cost?
select product, calendar.quarter, sum(claims)::bigint as claims, round(sum(cost)) as cost
from marts.claim_facts
join marts.calendar on calendar.date = claim_facts.failed
group by product, calendar.quarter
order by product, calendar.quarter;
