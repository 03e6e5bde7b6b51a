-- Grain: one row per product and status.
create or replace table core.statuses as
select
    product, status,
    count(*) as rows,
    sum(greatest(count, 0)) as claims,
    count(*) filter (cost < 0 and count > 0) as negative_costs,
    min(known_from) as first_known,
    max(greatest(failed_to, reported_to)) as end_known
from core.claims
group by product, status;
