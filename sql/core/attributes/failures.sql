-- Grain: one row per component, periods, age and values: see `AttributedFailures`. The braces are
-- filled in: each attribute's code, which is the unit's where the unit is known.
create or replace table core.attributed_failures as
select
    product, component_id,
    coalesce(period_of(produced_from, produced_to, clock), getvariable('never')) as built,
    case
        when is_shared then getvariable('never')
        when not cells_count_from_sale then built
        when sold_from <= getvariable('as_of') then period_of(sold_from, sold_to, clock)
        else period_of(origin_from, origin_to, clock)
    end as start,
    period_of(failed_from, failed_to, clock) as failed,
    in_quarters(age_from, quarter) as age,
    {codes},
    sum(failures) as failures
from core.claims
join core.attributed_claims using (claim_key)
join (select product, clock, cells_count_from_sale from core.products) using (product)
join (select product, component, component_id from core.components) using (product, component)
join age_quarters using (product)
where failures > 0
group by all;
