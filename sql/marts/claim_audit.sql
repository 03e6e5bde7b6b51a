-- What became of every claim row that was read.
-- Grain: one row per claim row, or per cell of returns in a Nevada chart.
create table marts.claim_audit (
    source_file varchar,
    source_row bigint,
    claim_id varchar, -- The claim's id, as text.
    product varchar,
    component varchar,
    status varchar, -- used, duplicate, repeat, out_of_warranty, after_as_of, no_production, unmapped or invalid.
    reason varchar, -- Why it was set aside, or what is unusual about a used row.
    failure_code varchar, -- The failure code, as text.
    claims bigint, -- The claims that the row stands for.
    original varchar, -- The cells of a row that could not be read.
    claim_key bigint -- A number for the row, within one run; joins to `claim_facts`.
);

select
    source_file, source_row, claim_id, product, component, status, reason, failure_code, claims,
    original, claim_key
from meta.claim_rows;
