-- Reliability without a distribution.
-- Grain: one row per product, component and age at which it steps down.
create table marts.survival_curves (
    product varchar,
    component varchar,
    estimator varchar, -- kaplan-meier, or turnbull where failure intervals overlap.
    age double,
    at_risk double, -- Units at risk just before that age.
    failures double, -- Failures at it, or in the interval that ends there.
    reliability double, -- The estimate just after it.
    standard_error double, -- Greenwood's standard error; null for turnbull.
    lower double, -- Lower log-log confidence bound.
    upper double, -- Upper log-log confidence bound.
    fitted double -- The reliability that the model in use gives there.
);
