-- Tests of whether the groups of a compared column differ in life.
-- Grain: one row per product, component, compared column and test.
create table marts.group_tests (
    product varchar,
    component varchar,
    compared varchar, -- The compared column.
    test varchar, -- log-rank or gehan-wilcoxon.
    chi_square double, -- The statistic.
    degrees_of_freedom integer, -- Groups less one.
    p_value double -- The chance of so large a difference between equal groups.
);
