-- Grain: one row per component and cohort with more failures than recorded units.
create or replace table core.short_cohorts as
with failed as (
    select product, component, cohort, sum(failures) as failures
    from core.claim_cells
    where cohort is not null and not is_shared
    group by all
),

built as (
    select product, cohort, round(sum(units)) as units from core.unit_cells group by all
)

select product, component, cohort, failures, coalesce(built.units, 0) as units
from failed
left join built using (product, cohort)
where failures > coalesce(built.units, 0);
