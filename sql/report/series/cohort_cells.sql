-- Grain: one row per product, build period and month in service. Every component has its product's
-- cells, in the same order, so they are sent once.
select
    product, component, period_value(build_period, build_number) as built,
    months_in_service as month, units, claims_per_1000 is not null as is_from_new
from marts.cohort_claims
where component is null;
