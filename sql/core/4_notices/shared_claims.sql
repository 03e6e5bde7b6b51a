-- Claims that do not say which units made them.
insert into marts.notices (product, level, topic, message)
with counted as (
    select product, sum(failures) filter (produced_from is null) as shared, sum(failures) as failures
    from core.claim_cells
    semi join (from core.products where shares_claims) using (product)
    group by product
)

select product, if(shared > 0.1 * failures, 'warning', 'note'), 'shared_claims', format(
    '{:.1f}% of the claims ({:,}) have neither build date nor serial. Each is shared among the '
    'cohorts that could have made it, by the ages at which the other claims came. Intervals do '
    'not allow for that.', 100 * shared / failures, shared::bigint)
from counted
where shared > 0;
