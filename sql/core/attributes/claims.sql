-- Grain: one row per paid claim row. The braces are filled in: for each attribute, the number of
-- the value in the claim's own row, and of its unit's.
create or replace table core.attributed_claims as
select claim_key, units.serial_key is not null as has_unit, {codes}
from core.claims
left join core.claimed_units as units using (product, serial_key)
{joins}
where is_paid;
