-- The heuristic's classes of age up to the split.
-- Grain: one row per product, component and class.
create table marts.mode_split_classes (
    product varchar,
    component varchar,
    age_from double, -- The start of the class.
    age_to double, -- Its end, included.
    failures double, -- Failures in it.
    at_risk double, -- Of the failures up to the split, those still to come at its start.
    hazard double -- Failures over width and `at_risk`.
);
