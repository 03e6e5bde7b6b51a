-- Grain: one row per claim row. Those without a verdict stand, and only they shape what follows:
-- the as-of day, each product's clock, and what its ages count from.
create or replace view core.standing_claims as
select claims.* replace (coalesce(duplicates.verdict, claims.verdict) as verdict)
from core.screened_claims as claims
left join core.duplicates using (claim_key);
