-- The two modes of each two-mode component.
-- Grain: one row per product, component, method and mode.
create table marts.mode_fits (
    product varchar,
    component varchar,
    method varchar, -- falcetta (each group fitted alone) or joint.
    mode integer, -- 1 early, 2 late.
    failures double, -- The failures that the mode explains.
    fraction double, -- The share of units open to it; below 1 only for a joint early mode.
    shape double, -- Its Weibull's shape.
    scale double, -- Its Weibull's scale.
    split_at double, -- The age at which the heuristic splits.
    log_likelihood double -- Of that group's fit, or of the whole joint fit.
);
