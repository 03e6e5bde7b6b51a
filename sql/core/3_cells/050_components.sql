-- Grain: one row per product and component that any input names.
create or replace table core.components as
with modelled as (
    select distinct products.product, component
    from (
        select product, component from named_models
        union select product, component from named_fmea
        union select product, component from named_tests
        union select product, component from named_stress_strength
        union select product, component from named_runs
        union select product, component from named_experts
    ) as rows
    join staging.products on coalesce(rows.product, products.product) = products.product
),

named as (
    select product, component from staging.components
    union select product, component from core.claim_totals
    union select product, component from staging.life
    union select product, component from staging.nevada where problem is null
    union select product, component from modelled
)

select
    row_number() over (order by product, component)::integer as component_id,
    product, component, subsystem,
    coalesce(quantity, 1)::integer as quantity,
    coalesce(in_system, true) as in_system,
    coalesce(own.warranty, products.warranty) + grace as cover,
    coalesce(has_failure_code, false) as has_failure_code,
    life.component is not null as has_life_table,
    -- One with a model, no claims and no failure code is one whose claims are not collected.
    products.units is not null and (
        totals.component is not null
        or (not has_life_table and (coalesce(has_failure_code, false) or models.component is null))
    ) as from_claims
from named
join core.products using (product)
left join staging.components using (product, component)
left join component_settings as own using (component)
left join core.claim_totals as totals using (product, component)
left join (select distinct product, component from staging.life) as life using (product, component)
left join modelled as models using (product, component);
