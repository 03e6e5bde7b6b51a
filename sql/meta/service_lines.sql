-- What `service_rates` shows. A point is a build period at one month in service; as lists, points
-- are far cheaper to store than as rows.

-- Grain: one row per product.
create or replace table meta.service_points (
    product varchar,
    is_numbered boolean,
    built integer[], -- The build period's first day, from 1970, or its number; null for all builds.
    months_in_service integer[]
);

-- Grain: one row per product and component (null: all), with a value for each of the product's points.
create or replace table meta.service_lines (
    product varchar,
    component varchar,
    claims_per_1000 double[],
    cost_per_unit double[],
    is_projected boolean[]
);
