-- The day that each product's claims reach, past the as-of day too, less the one in 500 that a
-- mistyped year could explain.
with by_day as (
    select
        product, known_to,
        sum(sum(rows)) over (partition by product order by known_to desc) as rows_since,
        sum(sum(rows)) over (partition by product) as all_rows
    from core.claim_dates
    where status is null or status = 'after_as_of'
    group by product, known_to
)

select product, max(known_to) - 1 as latest
from by_day
where rows_since > all_rows // 500
group by product;
