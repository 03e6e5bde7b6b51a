-- Grain: one row per cohort row and one per cell of returns.
create or replace view staging.nevada as
select * replace (
    coalesce(product, getvariable('only_product')) as product,
    coalesce(component, 'all parts'::component_name) as component
)
from named_nevada;
