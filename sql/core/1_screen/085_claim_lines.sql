-- Grain: one row per claim row that may be one of several lines, or versions, of a claim. `claim`
-- is the same for all rows of one product, claim id and component.
create or replace table core.claim_lines as
select
    min(claim_key) over (partition by product, claim_id, component) as claim,
    claim_key, source_file, source_row, file_number, product, claim_id,
    serial_key, produced_from, failed_from, reported_from, count, cost, is_credit,
    verdict.status as status,
    -- A rejected row replaces nothing, unless it only moves the failure out of the time covered.
    coalesce(verdict.status in ('after_as_of', 'before_claims_from'), true) as may_replace
from core.screened_claims
semi join core.repeated_ids on id_hash = hash(claim_id)
where component is not null
    and verdict.status is distinct from 'invalid'
    and coalesce(reported_from <= getvariable('given_as_of'), true);
