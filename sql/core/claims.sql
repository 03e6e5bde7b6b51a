-- Grain: one row per hash of a claim id, and of a serial number, that stands in several rows.
-- Only those rows can be duplicates, repeats or parts of one repair, so the rest are never sorted.
create or replace table core.repeated_ids as
select hash(claim_id) as id_hash from raw.claims
where claim_id is not null group by all having count(*) > 1;

create or replace table core.repeated_serials as
select hash(upper(serial)) as serial_hash from raw.claims
where serial is not null group by all having count(*) > 1;

-- Grain: one row per claim row that a later row replaces. A row that could not be read, or that
-- was reported after the as-of day, replaces nothing.
create or replace table core.duplicates as
select
    claim_key,
    format(
        'duplicate: is replaced by {}, row {}',
        first_value(source_file) over latest_first, first_value(source_row) over latest_first
    ) as verdict
from core.aged_claims
semi join core.repeated_ids on id_hash = hash(claim_id)
where component is not null
    and not starts_with(coalesce(aged_claims.verdict, ''), 'invalid')
    and coalesce(reported_from <= getvariable('as_of'), true)
window latest_first as (
    partition by product, claim_id, component order by claim_key desc
)
qualify row_number() over latest_first > 1;

-- Grain: one row per claim row that another row overrules.
create or replace table core.overruled as
select
    claim_key,
    format(
        'repeat: this unit''s part first failed in {}, row {}',
        first_value(source_file) over earliest_first, first_value(source_row) over earliest_first
    ) as verdict
from core.aged_claims
semi join core.repeated_serials on serial_hash = hash(serial_key)
anti join core.duplicates using (claim_key)
where aged_claims.verdict is null and count > 0
window earliest_first as (
    partition by product, serial_key, component order by failed_from, claim_key
)
qualify row_number() over earliest_first > 1
union all
select claim_key, verdict from core.duplicates;

update core.aged_claims set verdict = overruled.verdict
from core.overruled where aged_claims.claim_key = overruled.claim_key;

create or replace temp type claim_status as enum (
    'after_as_of', 'duplicate', 'invalid', 'no_production', 'out_of_warranty', 'repeat', 'unmapped', 'used'
);

-- Grain: one row per claim row. `failures` is what it adds to a life table: one unit fails once.
create or replace view core.claims as
select
    *,
    if(verdict is null, 'used'::claim_status, split_part(verdict, ':', 1)::claim_status) as status,
    verdict[length(status::varchar) + 3:] as reason,
    -- It costs money, whether or not it enters the fit.
    status in ('used', 'repeat', 'out_of_warranty') as is_paid,
    case when verdict is null then if(serial_key is null, count, least(count, 1)) else 0 end as failures
from core.aged_claims;

create or replace view core.used_claims as
select * from core.claims where verdict is null and count > 0;

create or replace view core.paid_claims as
select * from core.claims where is_paid;
