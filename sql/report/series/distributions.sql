-- Grain: one row per product, component, distribution and estimator, the best first.
select product, component, distribution, estimator, shape, scale, aic_above_best, is_used
from marts.distribution_fits;
