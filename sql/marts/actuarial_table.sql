-- The actuarial life table, in about twelve classes.
-- Grain: one row per product, component and class of age.
create table marts.actuarial_table (
    product varchar,
    component varchar,
    age_from double, -- The start of the class.
    age_to double, -- Its end, included.
    at_risk double, -- Units entering it, less half of those withdrawn inside it.
    failures double, -- Failures in it.
    reliability double, -- The share that has not failed at its start.
    reliability_error double, -- Its standard error.
    hazard double, -- Failures for each unit at risk and unit of age, at the middle.
    hazard_error double, -- Its standard error.
    density double, -- Failures for each unit built and unit of age.
    density_error double, -- Its standard error.
    fitted_hazard double -- The mean hazard that the model in use gives the class.
);
