-- Each component's Weibull on the usage scale.
-- Grain: one row per product and component.
create table marts.usage_fits (
    product varchar,
    component varchar,
    failures bigint, -- Failures with a usage reading.
    shape double, -- The Weibull's shape.
    scale double, -- The Weibull's scale.
    shape_lower double, -- Lower confidence bound of the shape.
    shape_upper double, -- Upper confidence bound of the shape.
    b10 double, -- The usage by which 10% have failed.
    reliability_at_limit double -- The share that has not failed by the usage limit.
);
