-- The heuristic's simulated ages, thinned to 200, and the failures that they moved.
-- Grain: one row per product, component, split, kind and age.
create table marts.mode_split_ages (
    product varchar,
    component varchar,
    kind varchar, -- simulated or moved.
    age double,
    failures double, -- Failures moved at that age; 1 for a simulated age.
    split integer -- 1, or 2 for the split of what the first left, where there are three modes.
);
