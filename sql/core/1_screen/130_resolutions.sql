-- Grain: one row per product, input and date column: its usual period's length, and how many of
-- its dates are finer than a month. One stray date must not change how the others are counted.
create or replace view core.resolutions as
with production_dates as (
    select product, produced_to - produced_from as produced, sold_to - sold_from as sold, rows
    from core.listed_production
),

lengths as (
    select product, 'claims' as input, name, days, rows
    from (
        unpivot (from core.claim_dates where status is null)
        on failed, produced, sold, reported into name name value days
    )
    union all
    select product, 'production', name, days, rows
    from (unpivot production_dates on produced, sold into name name value days)
),

kinds as (
    -- Months, quarters and years each come in several lengths.
    select product, input, name, round(days / 30.4) as months, days > 1 as is_longer,
        min(days) as days, sum(rows) as rows
    from lengths
    group by all
)

select
    product, input, name, arg_max(days, (rows, days)) as usual, sum(rows) as rows,
    coalesce(sum(rows) filter (months = 0), 0) as finer_rows
from kinds
semi join core.listed_production using (product)
group by product, input, name;
