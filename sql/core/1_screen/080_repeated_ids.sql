-- Grain: one row per hash of a claim id that stands in several rows. Only those rows can be
-- duplicates or parts of one repair, so the rest are never sorted.
create or replace table core.repeated_ids as
select hash(claim_id) as id_hash
from raw.claims
where claim_id is not null
group by all
having count(*) > 1;
