-- The modes of each component that has two or three.
-- Grain: one row per product, component, method and mode.
create table marts.mode_fits (
    product varchar,
    component varchar,
    method varchar, -- falcetta (each group fitted alone) or joint.
    mode integer, -- 1 for the early mode; the highest is the late one.
    failures double, -- The failures that the mode explains.
    fraction double, -- The share of units open to it; below 1 only for a joint early mode.
    shape double, -- Its Weibull's shape.
    scale double, -- Its Weibull's scale.
    split_at double, -- The age that parts it from the next mode; for the late one, from the one before.
    log_likelihood double, -- Of that group's fit, or of the whole joint fit.
    third_mode_p_value double -- On joint rows, that of the test for a third mode; null if untested.
);
