-- Grain: one row per component and class of usage at failure. Classes are 2% wide, and are
-- numbered by their upper end: class n ends at exp(n / 50). A usage of 0 has no class.
create or replace table core.usage_failures as
select
    component_id,
    case when usage > 0 then ceil(50 * ln(usage)) else '-infinity' end as class,
    sum(failures) as failures
from core.claims
join core.components using (product, component)
where usage is not null and failures > 0
group by all;
