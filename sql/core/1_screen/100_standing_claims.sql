-- Grain: one row per claim row. Those without a verdict stand, and only they shape what follows:
-- the as-of day, each product's clock, and what its ages count from. A credit is never a failure.
create or replace view core.standing_claims as
with undone as (
    select
        claim_key,
        verdict('duplicate', format('is a credit, taken off {}, row {}', undone_file, undone_row)) as verdict
    from core.credit_notes
    where undone_key is not null
    union all
    select
        undone_key,
        verdict('duplicate', format('is undone by the credit in {}, row {}', source_file, source_row))
    from core.credit_notes
    where undone_key is not null
)

select claims.* replace (
    coalesce(undone.verdict, claims.verdict) as verdict,
    if(is_credit, 0, count) as count
)
from core.netted_claims as claims
left join undone using (claim_key);
