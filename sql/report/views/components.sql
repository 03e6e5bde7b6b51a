-- Grain: one row per product and component, with its share failing at its product's headline age.
create or replace temp table report_components as
with at_headline as (
    select curves.*
    from marts.component_reliability as curves
    left join report_headlines as headlines using (product)
    where coalesce(curves.age = headlines.age, is_horizon)
    qualify row_number() over (partition by product, component order by curves.age) = 1
),

uncertainty as (
    select product, component, max(upper - lower) < 1e-12 as has_no_interval
    from marts.component_reliability
    group by product, component
)

select
    product, component, subsystem, status, fits.basis, model_in_words(model) as model, failures,
    shape, shape_lower, shape_upper, scale, modes, modes_p_value,
    adjusted_shape, adjusted_shape_lower, adjusted_shape_upper,
    claims as claims_paid, cost as cost_paid,
    age, rank, extrapolated, has_no_interval,
    1 - reliability as failing,
    if(has_no_interval, null, 1 - upper) as at_least,
    if(has_no_interval, null, 1 - lower) as at_most
from marts.component_fits as fits
left join marts.components using (product, component)
left join at_headline using (product, component)
left join uncertainty using (product, component);
