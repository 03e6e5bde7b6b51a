-- The further life of a system that works at the age under [in_service].
-- Grain: one row per product and further age.
create table marts.in_service_reliability (
    product varchar,
    age double, -- The age that it has reached.
    replaced varchar, -- The components that are new at that age.
    further_age double, -- The time from then on.
    reliability double, -- The share that has not failed by that age.
    lower double, -- Lower confidence bound of `reliability`.
    upper double, -- Upper confidence bound of `reliability`.
    is_horizon boolean, -- True where that time equals a horizon.
    extrapolated boolean,
    basis varchar
);
