-- Grain: one row per line of a claim that has credits, or several lines to sum. The claim's first
-- charge, its head, takes the net cost. Credits that leave nothing of it undo the claim.
create or replace table core.summed_lines as
with kept as not materialized (
    from core.claim_lines anti join core.duplicates using (claim_key)
),

with_head as (
    select
        *,
        arg_min(
            {'claim_key': claim_key, 'file': source_file, 'row': source_row},
            (status is not null, failed_from, claim_key)
        ) filter (may_replace and not is_credit) over (partition by claim) as head
    from kept
    semi join (select claim from kept group by claim having count(*) > 1) as several using (claim)
),

lines as (
    select *, claim_key = head.claim_key as is_head
    from with_head
    where head is not null
        and (is_head or ((is_credit or getvariable('lines') = 'sum') and status is distinct from 'after_as_of'))
),

totals as (
    select
        claim,
        round(sum(cost), 6) as net_cost,
        max(count) filter (not is_credit) as charged_count,
        sum(least(count, 0)) as reversed_count,
        -- A credit with a count of 0 is about money alone.
        arg_max(format('{}, row {}', source_file, source_row), claim_key)
            filter (is_credit and count != 0) as last_credit,
        coalesce(last_credit is not null and net_cost <= 0 and max(cost) > 0, false) as is_undone
    from lines
    group by claim
    having count(*) > 1
)

select
    claim_key, is_head, is_undone,
    if(is_head, net_cost, cost) as cost,
    case
        when not is_head then count
        when is_undone and net_cost < 0 then 0  -- What is left of the credit still lowers the cost.
        when is_undone or charged_count = 0 then charged_count
        else greatest(charged_count + reversed_count, 1)
    end as count,
    case
        when is_credit then verdict('duplicate', format('is a credit, taken off {}, row {}', head.file, head.row))
        when not is_head then verdict('duplicate', format('is added to {}, row {}', head.file, head.row))
        when is_undone and net_cost = 0 then verdict('duplicate', 'is undone by the credit in ' || last_credit)
    end as verdict
from lines
join totals using (claim);
