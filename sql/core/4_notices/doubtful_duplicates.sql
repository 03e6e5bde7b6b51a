-- Rows that count as one claim, but do not look like one.
insert into marts.notices (product, level, topic, message)
with doubles as (
    select product, claim_id, count(*) - 1 as lost
    from core.claims
    semi join core.repeated_ids on id_hash = hash(claim_id)
    where status not in ('invalid', 'unmapped', 'after_as_of', 'before_claims_from', 'no_production')
    group by product, claim_id, component, source_file
    having count(distinct (serial_key, produced_from, failed_from, cost, count)) > 1
)

select product, 'warning', 'doubtful_duplicates', format(
    'Rows of one file share a claim id and component, as under "{}", yet differ in unit, date or '
    'cost. Only the last counts, and {:,} do not. If they are separate claims, set claim_id = "" '
    'under [columns.claims].', min(claim_id), sum(lost)::bigint)
from doubles
group by product;
