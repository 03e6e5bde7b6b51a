-- Grain: one row per status of claim rows, with the first reason given for it.
select
    status, count(*) as rows, sum(claims)::bigint as claims,
    arg_min(reason, claim_key) filter (status != 'used') as reason
from marts.claim_audit
group by status
order by rows desc, status;
