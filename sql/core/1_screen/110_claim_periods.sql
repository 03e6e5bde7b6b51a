-- Grain: one row per product, build period and sale period that standing claims name.
create or replace table core.claim_periods as
select
    product, produced_from, produced_to, sold_from, sold_to,
    sum(count) as claims,
    coalesce(sum(count) filter (unit_has_no_sale), 0) as claims_of_unsold_units,
    coalesce(sum(count) filter (sold_from is null and not has_unit), 0) as claims_of_unknown_sale,
    coalesce(sum(count) filter (reported_from is not null), 0) as reported_claims
from core.standing_claims
where verdict is null
group by all;
