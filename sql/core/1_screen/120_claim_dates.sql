-- Grain: one row per product, period in which claims became known, status, and lengths of their
-- dates. A Nevada chart's empty cells show how far it reaches too.
create or replace table core.claim_dates as
with dated as (
    select product, verdict.status, columns('^(failed|reported|produced|sold)_')
    from core.standing_claims
    where problem is null
    union all by name
    select product, columns('^(failed|produced)_')
    from staging.nevada
    where problem is null and is_return and coalesce(count, 0) = 0
)

select
    product,
    status,
    greatest(failed_from, reported_from) as known_from,
    greatest(failed_to, reported_to) as known_to,
    failed_to - failed_from as failed,
    produced_to - produced_from as produced,
    sold_to - sold_from as sold,
    reported_to - reported_from as reported,
    count(*) as rows
from dated
group by all;
