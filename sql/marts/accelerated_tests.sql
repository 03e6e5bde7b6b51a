-- Accelerated life tests, and the model that they give at the stress of use.
-- Grain: one row per product, component and tested stress.
create table marts.accelerated_tests (
    product varchar,
    component varchar,
    acceleration varchar, -- arrhenius or inverse-power.
    stress double, -- The tested stress; in kelvin for arrhenius.
    units bigint, -- Units tested at it.
    failures bigint, -- Failures among them.
    acceleration_factor double, -- Life in use over life at that stress.
    use_stress double, -- The stress in use.
    coefficient double, -- The activation energy in electronvolts, or the power.
    coefficient_error double, -- Its standard error.
    distribution varchar, -- weibull, exponential or lognormal.
    shape double, -- The shape, the same at every stress.
    scale double -- The scale at the stress of use.
);
