-- What became of the negative costs.
insert into marts.notices (product, level, topic, message)
select product, 'warning', 'credits', format(
    'Costs add up to less than nothing, so negative ones cannot be credits. They stand in {:,} of '
    'the used rows, and each counts as a failure. If the export writes what was paid as negative, '
    'turn its sign with a `sql` input.', negative_costs)
from core.statuses
where status = 'used' and negative_costs > 0
union all
select product, 'warning', 'credits', format(
    'Credits that match no claim lower the cost, but not the failures: {:,}, first in {}, row {}. '
    'If one undoes a claim, give it that claim''s `claim_id`; if it is about money alone, a '
    '`count` of 0.', count(*), arg_min(source_file, claim_key), arg_min(source_row, claim_key))
from core.credit_notes
where undone_key is null
group by product
union all
select product, 'note', 'credits', format(
    'Claims that a credit undoes count as neither failure nor cost: {:,} by their id, and {:,} by '
    'their amount, component and unit or build period.', count(*) filter (by_id), count(*) filter (not by_id))
from (
    select product, true as by_id
    from core.summed_lines join core.claim_lines using (claim_key)
    where is_head and is_undone
    union all
    select product, false from core.credit_notes where undone_key is not null
)
group by product;
