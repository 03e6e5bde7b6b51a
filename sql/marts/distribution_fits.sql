-- Every distribution fitted to each component, on one censored likelihood.
-- Grain: one row per product, component, distribution and estimator.
create table marts.distribution_fits (
    product varchar,
    component varchar,
    distribution varchar, -- weibull, exponential, lognormal, normal, gamma or weibull3.
    estimator varchar, -- likelihood, rank-regression, or known-shape where only the scale is fitted.
    shape double, -- Its shape: sigma for a lognormal, the standard deviation for a normal.
    scale double, -- Its scale: the median for a lognormal, the mean for a normal or exponential.
    location double, -- The age before which it has no failures.
    log_likelihood double, -- The log-likelihood at these parameters.
    aic double, -- Akaike's information criterion; lower is better.
    aic_above_best double, -- How far its AIC lies above the best.
    rank integer, -- 1 for the lowest AIC.
    is_used boolean -- True for the one that the roll-up rests on.
);
