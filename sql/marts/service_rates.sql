-- Claims per 1,000 and cost per unit, summed up to each month in service. It counts every claim
-- within warranty, repeats too, and allows for unsold units, unreported claims and removals.
-- Grain: one row per product, component (null: all), build period (null: all) and month in service.
create view marts.service_rates as
select
    product::varchar as product,
    component::varchar as component, -- The component; null for the whole product.
    (case when not is_numbered then date '1970-01-01' + unnest(built) end)::date as build_period, -- First day of the build month, or of the quarter or year if dates are no finer; null for all builds.
    (case when is_numbered then unnest(built) end)::integer as build_number, -- The build period, where periods are plain numbers; null for all builds.
    unnest(months_in_service)::integer as months_in_service, -- Months (or numbered periods) since what `products.ages_from` names.
    nullif(unnest(claims_per_1000), 'nan')::double as claims_per_1000, -- The claims that 1,000 units make by then.
    nullif(unnest(cost_per_unit), 'nan')::double as cost_per_unit, -- What they cost, for each unit; null if no cost is known.
    unnest(is_projected)::boolean as is_projected -- True where the figure is partly a projection, as too few of these units have been seen at that age.
from meta.service_lines
join meta.service_points using (product);
