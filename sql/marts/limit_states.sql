-- One copy's chance of failing on first use, by four methods.
-- Grain: one row per product, component and method.
create table marts.limit_states (
    product varchar,
    component varchar,
    method varchar, -- fosm, form, sorm or simulation.
    probability double, -- The chance that the margin is zero or less. Null if the method has no answer.
    reliability_index double, -- Beta: the standard normal score that is exceeded with that chance.
    standard_error double, -- The simulation's.
    draws bigint, -- How many draws the simulation made.
    problem varchar, -- Why there is no answer: did not converge, or does not apply.
    margin varchar -- The formula, or the response surface.
);
