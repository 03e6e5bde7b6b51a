-- Grain: one row per credit that no claim id ties to a charge, with the claim that it undoes, if
-- any: the latest, up to its own date, of the same amount, component and unit or build period.
create or replace table core.credit_notes as
with standing as not materialized (
    select
        claim_key, product, component, failed_from, count, is_credit, source_file, source_row,
        coalesce(serial_key, produced_from::varchar, '') as unit,
        round(abs(cost), 6) as amount
    from core.netted_claims
    where verdict is null
),

credits as (
    from standing where is_credit and count != 0
),

charges as (
    select
        *,
        row_number() over (
            partition by product, component, unit, amount, failed_from order by claim_key
        ) as turn
    from standing
    semi join credits using (product, component, unit, amount)
    where not is_credit and count > 0
),

-- Several credits for one period each undo another of its claims.
dated as (
    select
        credits.* replace (charges.failed_from as failed_from),
        row_number() over (
            partition by product, component, unit, amount, charges.failed_from order by credits.claim_key
        ) as turn
    from credits
    asof left join charges using (product, component, unit, amount, failed_from)
)

select
    dated.claim_key, product, dated.source_file, dated.source_row,
    charges.claim_key as undone_key, charges.source_file as undone_file, charges.source_row as undone_row
from dated
left join charges using (product, component, unit, amount, failed_from, turn);
