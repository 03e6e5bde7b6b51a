-- What `cohort_claims` shows. A cell is a build month at one month in service; as lists, cells are
-- far cheaper to store than as rows.

-- Grain: one row per product.
create or replace table meta.cohort_cells (
    product varchar,
    is_numbered boolean,
    built integer[], -- The build month's first day, from 1970; or the period's number.
    months_in_service integer[],
    units bigint[]
);

-- Grain: one row per product and component (null: all), with a value for each of the product's cells.
create or replace table meta.cohort_lines (
    product varchar,
    component varchar,
    claims bigint[],
    claims_per_1000 double[]
);
