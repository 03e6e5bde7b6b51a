-- Waits that show in the claims, but in too few to be estimated.
insert into marts.notices (product, level, topic, message)
select product, 'warning', 'uncorrected', format(
    'Only {:,} claims have `{}`: too few to estimate the {}. Results are uncorrected, and likely '
    'too low. Give it under [{}].', claims::bigint, name, replace(wait, '_', ' '), wait)
from (
    select product, sold_claims as claims, 'sold' as name, 'sales_lag' as wait
    from core.products where corrects_lag and lag_source is null
    union all
    select product, reported_claims, 'reported', 'reporting_delay'
    from core.products where corrects_delay and delay_source is null
)
where claims > 0;
