-- Grain: one row per claim row, with its product, its component, and its unit's own dates.
create or replace view core.identified_claims as
with with_product as (
    select claims.* replace (coalesce(claims.product, owner.product) as product)
    from staging.claims
    left join (from core.claimed_units where is_unique) as owner using (serial_key)
)

select
    claims.* replace (
        -- Without a components input, each failure code is a component.
        coalesce(
            claims.component,
            codes.component,
            if(getvariable('maps_codes'), null, try_cast(upper(claims.failure_code) as component_name))
        ) as component,
        coalesce(units.produced_from, claims.produced_from) as produced_from,
        coalesce(units.produced_to, claims.produced_to) as produced_to,
        coalesce(units.sold_from, claims.sold_from) as sold_from,
        coalesce(units.sold_to, claims.sold_to) as sold_to,
        coalesce(units.groups, claims.groups) as groups
    ),
    greatest(failed_from, reported_from) as known_from,
    units.serial_key is not null as has_unit,
    units.warranty as unit_warranty,
    units.removed_from,
    units.removed_to,
    has_unit and units.sold_from is null as unit_has_no_sale
from with_product as claims
left join core.claimed_units as units using (product, serial_key)
left join staging.failure_codes as codes
    on codes.product = claims.product and codes.code_key = upper(claims.failure_code);
