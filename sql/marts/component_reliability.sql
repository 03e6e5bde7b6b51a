-- Reliability by age of all of a component's copies, on a grid that holds every horizon.
-- Grain: one row per product, component and age.
create table marts.component_reliability (
    product varchar,
    component varchar,
    age double,
    reliability double, -- The share that has not failed by that age.
    lower double, -- Lower confidence bound of `reliability`.
    upper double, -- Upper confidence bound of `reliability`.
    hazard double, -- Failures for each surviving unit and unit of age.
    density double, -- Failures for each unit built and unit of age.
    is_horizon boolean, -- True at the ages under `horizons`.
    extrapolated boolean,
    basis varchar,
    rank integer -- 1 for the most critical at that age; null outside the system.
);
