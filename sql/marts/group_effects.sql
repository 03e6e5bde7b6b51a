-- For a ready life table with several `compare` columns: each one's effect, allowing for the others.
-- Grain: one row per product, component, compared column and value but its first.
create table marts.group_effects (
    product varchar,
    component varchar,
    compared varchar, -- The compared column.
    value varchar, -- The group's value in that column.
    reference varchar, -- The column's first value, which it is held against.
    ratio double, -- How many times the reference's hazard it has, by a Weibull regression.
    lower double, -- Lower confidence bound of `ratio`.
    upper double, -- Upper confidence bound of `ratio`.
    p_value double -- The chance of a ratio so far from 1, were there no effect.
);
