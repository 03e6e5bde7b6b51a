-- Grain: one row per claim row that a later row replaces. A row that could not be read, or that
-- was reported after the as-of day, replaces nothing. Hashes find the few candidates.
create or replace table core.duplicates as
with eligible as (
    select rowid as claim, *, hash(product, claim_id, component) as identity
    from core.aged_claims
    where claim_id is not null and component is not null
        and not starts_with(coalesce(verdict, ''), 'invalid')
        and coalesce(reported_from <= getvariable('as_of'), true)
),

repeated as (select identity from eligible group by identity having count(*) > 1)

select
    claim,
    format(
        'duplicate: is replaced by {}, row {}',
        first_value(source_file) over latest_first, first_value(source_row) over latest_first
    ) as verdict
from eligible
semi join repeated using (identity)
window latest_first as (
    partition by product, claim_id, component order by source_file desc, source_row desc
)
qualify row_number() over latest_first > 1;

-- Grain: one row per claim row that another row overrules.
create or replace table core.overruled as
with eligible as (
    select rowid as claim, *, hash(product, serial_key, component) as identity
    from core.aged_claims
    where serial_key is not null and verdict is null and count > 0
        and rowid not in (select claim from core.duplicates)
),

repeated as (select identity from eligible group by identity having count(*) > 1)

select
    claim,
    format(
        'repeat: this unit''s part first failed in {}, row {}',
        first_value(source_file) over earliest_first, first_value(source_row) over earliest_first
    ) as verdict
from eligible
semi join repeated using (identity)
window earliest_first as (
    partition by product, serial_key, component order by failed_from, source_file, source_row
)
qualify row_number() over earliest_first > 1
union all
select claim, verdict from core.duplicates;

update core.aged_claims set verdict = overruled.verdict
from core.overruled where aged_claims.rowid = overruled.claim;

-- Grain: one row per claim row. `failures` is what it adds to a life table: one unit fails once.
create or replace view core.claims as
select
    *,
    if(verdict is null, 'used', split_part(verdict, ':', 1)) as status,
    case when verdict is null then if(serial_key is null, count, least(count, 1)) else 0 end as failures
from core.aged_claims;

create or replace view core.used_claims as
select * from core.claims where verdict is null and count > 0;

-- The claims that cost money, whether or not they enter the fit.
create or replace view core.paid_claims as
select * from core.claims where status in ('used', 'repeat', 'out_of_warranty');
