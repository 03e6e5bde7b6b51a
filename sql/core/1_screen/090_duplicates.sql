-- Grain: one row per claim row that a later row replaces. A rejected row replaces nothing, unless
-- it only moves the failure out of the time that the claims cover.
create or replace table core.duplicates as
with versions as (
    select
        *,
        coalesce(verdict.status in ('after_as_of', 'before_claims_from'), true) as may_replace
    from core.screened_claims
    semi join core.repeated_ids on id_hash = hash(claim_id)
    where component is not null
        and verdict.status is distinct from 'invalid'
        and coalesce(reported_from <= getvariable('given_as_of'), true)
),

with_latest as (
    select
        claim_key,
        max({'claim_key': claim_key, 'file': source_file, 'row': source_row}) filter (may_replace)
            over (partition by product, claim_id, component) as latest
    from versions
)

select
    claim_key,
    verdict('duplicate', format('is replaced by {}, row {}', latest.file, latest.row)) as verdict
from with_latest
where claim_key < latest.claim_key;
