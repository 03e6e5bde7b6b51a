-- What became of every claim row that was read.
-- Grain: one row per claim row, or per cell of returns in a Nevada chart.
create view marts.claim_audit as
select
    source_file::varchar as source_file,
    source_row::bigint as source_row,
    claim_id::varchar as claim_id, -- The claim's id, as text.
    product::varchar as product,
    component::varchar as component,
    status::varchar as status, -- used, duplicate, repeat, out_of_warranty, after_as_of, before_claims_from, no_production, unmapped or invalid.
    reason::varchar as reason, -- Why it was set aside, or what is unusual about a used row.
    failure_code::varchar as failure_code, -- The failure code, as text.
    claims::bigint as claims, -- The claims that the row stands for.
    original::varchar as original, -- The cells of a row that could not be read.
    claim_key::bigint as claim_key -- A number for the row, within one run; joins to `claim_facts`.
from meta.claim_rows;
