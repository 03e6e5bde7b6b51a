-- The waits are estimated as if the claims that show them could be from any time.
insert into marts.notices (product, level, topic, message)
with shown as (
    select
        product,
        failed_from > (first_known + end_known) / 2 as is_recent,
        count(*) as rows,
        avg((lag_source is distinct from 'claims' or sold_from is not null)::integer) as sold,
        avg((delay_source is distinct from 'claims' or reported_from is not null)::integer) as reported
    from core.claims
    join (from core.products where 'claims' in (lag_source, delay_source)) using (product)
    join (select product, first_known, end_known from core.statuses where status = 'used') using (product)
    where failures > 0
    group by all
)

select product, 'warning', 'partial_dates', format(
    '`{}` is filled in for {:.0f}% of the older claims but {:.0f}% of the newer, which biases the '
    'estimated waits. Give them under [sales_lag] and [reporting_delay].',
    name, 100 * arg_min(share, is_recent), 100 * arg_max(share, is_recent))
from (unpivot shown on sold, reported into name name value share)
group by product, name
having max(share) - min(share) > 0.1 + 1 / sqrt(min(rows));
