-- Each component's single Weibull by maximum likelihood, whichever model the roll-up uses.
-- Grain: one row per product and component.
create table marts.component_fits (
    product varchar,
    component varchar,
    status varchar, -- supplied, no_failures, not_estimable, few_failures or fitted.
    units bigint, -- Units in its life table; null without one.
    failures bigint, -- Failures among them.
    shape double, -- The Weibull's shape, fitted or set as known; under status supplied, that of the outside Weibull.
    scale double, -- The Weibull's scale, likewise.
    shape_lower double, -- Lower confidence bound of the shape.
    shape_upper double, -- Upper confidence bound of the shape; null if it has none.
    log_likelihood double, -- The maximum of the log-likelihood.
    modes integer, -- Its failure modes: 1, 2, or 3 where the settings allow a third.
    modes_p_value double, -- The two-mode test's p-value; null if untested.
    location double, -- The age before which a supplied Weibull has no failures.
    interval_method varchar, -- How the shape's bounds were found: wald, or profile under 50 failures.
    basis varchar,
    model varchar, -- The model that the roll-up uses, in words.
    oldest_age double, -- The oldest age in its life table.
    adjusted_shape double, -- The shape once build and calendar effects are allowed for; null without findings, or unless the model is one Weibull.
    adjusted_shape_lower double, -- Lower bound of that shape.
    adjusted_shape_upper double -- Upper bound of that shape.
);
