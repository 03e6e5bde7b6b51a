-- Observed against expected failures.
-- Grain: one row per product, component and class of age.
create table marts.goodness_classes (
    product varchar,
    component varchar,
    age_from double, -- The start of the class.
    age_to double, -- Its end, included.
    observed double, -- Failures in it.
    expected double -- Failures that the fit expects of the units at risk.
);
