-- Grain: one row per claim row, after the rows of each claim id have been replaced or summed.
create or replace view core.netted_claims as
select claims.* replace (
    coalesce(duplicates.verdict, summed.verdict, claims.verdict) as verdict,
    coalesce(summed.cost, claims.cost) as cost,
    coalesce(summed.count, claims.count) as count
)
from core.screened_claims as claims
left join core.duplicates using (claim_key)
left join core.summed_lines as summed using (claim_key);
