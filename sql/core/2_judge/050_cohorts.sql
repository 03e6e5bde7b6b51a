-- Grain: one row per product and start period in production or claims. Its cohort, within which
-- failures are taken from units, is the longest such period around it: a month, not its days.
create or replace table core.cohorts as
with named as (
    select product, produced_from, produced_to, sold_from, sold_to, warranty from core.production
    union all by name
    select product, produced_from, produced_to, sold_from, sold_to from core.claim_periods
    union all by name
    select product, produced_from, produced_to, sold_from, sold_to from core.whole_cohorts
),

periods as materialized (
    select
        product,
        if(has_sales, sold_from, produced_from) as start_from,
        if(has_sales, sold_to, produced_to) as start_to,
        max(named.warranty) as longest_warranty
    from named
    join core.products using (product)
    where start_from is not null
    group by all
),

widened as (
    select
        own.*,
        coalesce(
            arg_max(wider.start_from, (wider.start_to - wider.start_from, wider.start_from)),
            own.start_from
        ) as cohort
    from periods as own
    left join (from periods where start_to - start_from > 1) as wider
        on wider.product = own.product
        -- Months differ by up to three days, and are not wider than one another.
        and wider.start_to - wider.start_from > own.start_to - own.start_from + 3
        and (own.start_from + own.start_to) // 2 between wider.start_from and wider.start_to - 1
    group by own.product, own.start_from, own.start_to, own.longest_warranty
)

select * replace (max(longest_warranty) over (partition by product, cohort) as longest_warranty)
from widened;
