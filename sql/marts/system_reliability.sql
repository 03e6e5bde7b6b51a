-- Reliability by age of the whole product, on a grid that holds every horizon.
-- Grain: one row per product and age.
create table marts.system_reliability (
    product varchar,
    age double,
    reliability double, -- The share that has not failed by that age.
    lower double, -- Lower confidence bound of `reliability`.
    upper double, -- Upper confidence bound of `reliability`.
    hazard double, -- Failures for each surviving unit and unit of age.
    density double, -- Failures for each unit built and unit of age.
    is_horizon boolean, -- True at the ages under `horizons`.
    extrapolated boolean,
    basis varchar,
    is_warranty_end boolean -- True at the age where cover ends.
);
