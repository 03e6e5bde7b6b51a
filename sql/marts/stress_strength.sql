-- The chance of failing on first use.
-- Grain: one row per product and component.
create table marts.stress_strength (
    product varchar,
    component varchar,
    failure_probability double, -- The chance that one copy's stress exceeds its strength.
    stress_distribution varchar, -- The distribution of the stress.
    stress_shape double, -- Its shape.
    stress_scale double, -- Its scale.
    strength_distribution varchar, -- The distribution of the strength.
    strength_shape double, -- Its shape.
    strength_scale double -- Its scale.
);
