-- Reliability by age of a subsystem's components in series.
-- Grain: one row per product, subsystem and age.
create table marts.subsystem_reliability (
    product varchar,
    subsystem varchar, -- The subsystem, as in `components`.
    age double,
    reliability double, -- The share that has not failed by that age.
    lower double, -- Lower confidence bound of `reliability`.
    upper double, -- Upper confidence bound of `reliability`.
    hazard double, -- Failures for each surviving unit and unit of age.
    density double, -- Failures for each unit built and unit of age.
    is_horizon boolean, -- True at the ages under `horizons`.
    extrapolated boolean,
    basis varchar
);
