-- The heuristic's classes of age up to the split.
-- Grain: one row per product, component, split and class.
create table marts.mode_split_classes (
    product varchar,
    component varchar,
    age_from double, -- The start of the class.
    age_to double, -- Its end, included.
    failures double, -- Failures in it; with late entry, those that a watch from age 0 would have seen.
    at_risk double, -- Of the failures up to the split, those still to come at its start.
    hazard double, -- Failures over width and `at_risk`.
    split integer -- 1, or 2 for the split of what the first left, where there are three modes.
);
