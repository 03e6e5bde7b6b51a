-- What became of every claim row that was read.
-- Grain: one row per claim row, or per cell of returns in a Nevada chart.
create table marts.claim_audit (
    source_file varchar,
    source_row bigint,
    claim_id varchar using compression uncompressed, -- The claim's id, as text.
    product varchar,
    component varchar,
    status varchar, -- used, duplicate, repeat, out_of_warranty, after_as_of, no_production, unmapped or invalid.
    reason varchar, -- Why it was set aside, or what is unusual about a used row.
    failure_code varchar, -- The failure code, as text.
    claims bigint, -- The claims that the row stands for.
    original varchar, -- The cells of a row that could not be read.
    claim_key bigint -- A number for the row, within one run; joins to `claim_facts`.
);

insert into marts.claim_audit
select
    source_file, source_row, claim_id, product, component, status,
    case
        when verdict is not null then verdict[length(status) + 3:]
        when short.cohort is not null then 'its period has more claims than recorded units'
        when is_before_sale then 'failed before a recorded sale, so it counts in the first interval'
        when sale_is_unknown then 'has no sale date, so its age is spread over the sales lag'
    end,
    failure_code,
    try_cast(count as bigint),
    original,
    claim_key
from core.claims
left join (select product, component, cohort from core.short_cohorts) as short
    using (product, component, cohort);
