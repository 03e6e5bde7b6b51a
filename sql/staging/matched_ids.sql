-- Grain: one row per product and claim id that another file writes with more leading zeros, for
-- the same failure.
with failures as (
    select product, list(distinct claim_id) as spellings, arg_max(claim_id, len(claim_id)) as listed
    from named_claims
    where problem is null and claim_id is not null
    group by product, ltrim(claim_id, '0'), component, failure_code, produced_from, failed_from
    having min(claim_id) != max(claim_id) and min(file_id) != max(file_id)
)

select product, written, max(listed) as listed
from (select product, unnest(spellings) as written, listed from failures)
where written != listed
group by product, written
