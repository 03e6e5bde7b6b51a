-- Cumulative claims per 1,000 units by build month and months in service. Each month's rate
-- counts only the units that have been in service for all of it.
-- Grain: one row per product, component (null: all), build month and month in service.
create view marts.cohort_claims as
select
    product::varchar as product,
    component::varchar as component, -- The component; null for the whole product.
    (case when not is_numbered then date '1970-01-01' + unnest(built) end)::date as build_period, -- First day of the build month, or of the quarter or year if dates are no finer.
    (case when is_numbered then unnest(built) end)::integer as build_number, -- The build period, where periods are plain numbers.
    unnest(months_in_service)::integer as months_in_service, -- Calendar months (or numbered periods) since the sale, where production has it; else since the build.
    unnest(units)::bigint as units, -- Units that were watched through that month.
    unnest(claims)::bigint as claims, -- First failures in that month.
    nullif(unnest(claims_per_1000), 'nan')::double as claims_per_1000 -- The sum of claims over units, times 1,000, up to that month; null if earlier months passed before `claims_from`.
from meta.cohort_lines
join meta.cohort_cells using (product);
