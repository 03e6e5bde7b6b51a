-- Tests of each component's single fitted distribution, valid under censoring.
-- Grain: one row per product and fitted component.
create table marts.goodness_of_fit (
    product varchar,
    component varchar,
    distribution varchar, -- The distribution tested.
    chi_square double, -- The statistic over `goodness_classes`; null with too few classes.
    degrees_of_freedom integer, -- Classes less fitted parameters.
    chi_square_p_value double, -- Its p-value.
    ks_distance double, -- The largest gap between the empirical and the fitted curve.
    ks_p_value double -- Its simulated p-value, at least 0.0025.
);
