-- Each group's Kaplan-Meier curve.
-- Grain: one row per product, component, compared column, value and age.
create table marts.group_curves (
    product varchar,
    component varchar,
    compared varchar, -- The compared column.
    value varchar, -- The group's value in that column.
    age double,
    reliability double -- The estimate just after that age.
);
