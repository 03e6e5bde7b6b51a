-- Grain: one row per product, period in which claims became known, and lengths of their dates.
create or replace temp table claim_dates as
select
    product,
    greatest(failed_from, reported_from) as known_from,
    greatest(failed_to, reported_to) as known_to,
    failed_to - failed_from as failed,
    produced_to - produced_from as produced,
    sold_to - sold_from as sold,
    reported_to - reported_from as reported,
    count(*) as rows
from (
    select product, columns('^(failed|reported|produced|sold)_') from named_claims where problem is null
    union all by name
    select product, columns('^(failed|produced)_') from named_nevada where problem is null and is_return
)
group by all;

create or replace temp table production_dates as
select
    product, produced_to - produced_from as produced, sold_to - sold_from as sold, count(*) as rows,
    min(produced_from) as first_day, max(produced_to) as end_day
from (
    select product, columns('^(produced|sold)_') from named_production where problem is null
    union all by name
    select product, columns('^produced_') from staging.nevada_cohorts
)
group by all;

-- Grain: one row per product, input and date column: its usual period's length, and how many of
-- its dates are finer than a month. One stray date must not change how the others are counted.
create or replace temp view resolutions as
with lengths as (
    select product, 'claims' as input, name, days, rows
    from (unpivot claim_dates on failed, produced, sold, reported into name name value days)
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
group by product, input, name;
