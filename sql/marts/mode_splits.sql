-- The intermediate values of Falcetta's heuristic.
-- Grain: one row per product, component and split.
create table marts.mode_splits (
    product varchar,
    component varchar,
    split_at double, -- t*, the age at which the modes begin to mix.
    is_given boolean, -- True if the settings gave t*.
    class_width double, -- The width of the classes up to t*.
    failures_before double, -- n0, the failures up to t*.
    rate double, -- Lambda, the mean of the classes' hazards.
    early_shape double, -- The shape of the early mode G; 1 if it is exponential.
    early_scale double, -- The scale of G.
    share_before double, -- G(t*).
    early_total double, -- n1, the failures that the early mode holds.
    failures_moved double, -- Failures above t* that were moved to the early mode.
    split integer -- 1, or 2 for the split of what the first left, where there are three modes.
);
