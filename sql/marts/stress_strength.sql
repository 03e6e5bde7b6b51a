-- The chance of failing on first use.
-- Grain: one row per product and component.
create table marts.stress_strength (
    product varchar,
    component varchar,
    failure_probability double, -- The chance that one copy's margin is zero or less, as its model has it.
    stress_distribution varchar, -- The distribution of the variable named stress, if there is one.
    stress_shape double, -- Its shape.
    stress_scale double, -- Its scale.
    strength_distribution varchar, -- The distribution of the variable named strength, if there is one.
    strength_shape double, -- Its shape.
    strength_scale double, -- Its scale.
    stress_location double, -- How far the stress is shifted.
    strength_location double -- How far the strength is shifted.
);
