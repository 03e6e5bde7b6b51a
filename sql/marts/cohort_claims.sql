-- Cumulative claims per 1,000 units by build month and months in service. Each month's rate
-- counts only the units that have been in service for all of it.
-- Grain: one row per product, component (null: all), build month and month in service.
create table marts.cohort_claims (
    product varchar,
    component varchar, -- The component; null for the whole product.
    build_period date, -- First day of the build month, or of the quarter or year if dates are no finer.
    build_number integer, -- The build period, where periods are plain numbers.
    months_in_service integer, -- Calendar months (or numbered periods) since the sale, where production has it; else since the build.
    units bigint, -- Units old enough to have completed that month.
    claims bigint, -- First failures in that month.
    claims_per_1000 double -- The sum of claims over units, times 1,000, up to that month.
);

select
    product, component,
    case when not is_numbered then date '1970-01-01' + unnest(built) end as build_period,
    case when is_numbered then unnest(built) end as build_number,
    unnest(months_in_service) as months_in_service, unnest(units) as units,
    unnest(claims) as claims, unnest(claims_per_1000) as claims_per_1000
from meta.cohort_lines
join meta.cohort_cells using (product);
