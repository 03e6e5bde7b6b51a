-- A Weibull for each group.
-- Grain: one row per product, component, compared column and value.
create table marts.group_fits (
    product varchar,
    component varchar,
    compared varchar, -- The compared column.
    value varchar, -- The group's value in that column.
    units bigint, -- Its units.
    failures bigint, -- Its failures.
    shape double, -- The Weibull's shape.
    scale double, -- The Weibull's scale.
    shape_lower double, -- Lower confidence bound of the shape.
    shape_upper double, -- Upper confidence bound of the shape.
    age double, -- The first horizon, or the oldest age observed if that is less.
    reliability double, -- The share that has not failed by that age.
    lower double, -- Lower confidence bound of `reliability`.
    upper double -- Upper confidence bound of `reliability`.
);
