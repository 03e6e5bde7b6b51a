"""Each family's log-likelihood, in the parameters that it is fitted in.

Every family is fitted as a straight line `level + slope * x` on its own probability paper,
where `x` is 0 at the oldest age. In these parameters the Weibull, lognormal and normal
likelihoods are concave, so Newton's method finds the maximum at any degree of censoring.
"""

import numpy as np
from scipy.special import gammaln, log_ndtr

from warranty.life.batch import Batch, outer_products
from warranty.life.distributions import cumulative_hazard
from warranty.life.optimise import Index, Objective, by_differences
from warranty.life.table import Floats

_SQRT_TWO_PI = np.sqrt(2 * np.pi)
_AS_MATRIX = np.array([[0, 1], [1, 2]])


def shape_and_scale(
    distribution: str, level: Floats, slope: Floats, oldest: Floats | float
) -> tuple[Floats, Floats]:
    """Convert a line's parameters to the distribution's own."""
    if distribution == "normal":
        return oldest / slope, oldest * (1 - level / slope)
    if distribution == "gamma":
        level = level + gammaln(slope + 1)
    with np.errstate(over="ignore"):
        scale = oldest * np.exp(-level / slope)
    return (1 / slope if distribution == "lognormal" else slope), scale


def objective_of(distribution: str, batch: Batch) -> Objective:
    if distribution == "gamma":
        return by_differences(lambda line, tables: gamma_likelihood(batch.take(tables), line))
    x = batch.ages / batch.ages[:, -1:] - 1 if distribution == "normal" else batch.log_ages()
    # What multiplies H, H', H', H'', H'' and H'' in the derivatives by level and slope. A
    # Weibull's H'' is its H', so it needs two curves fewer.
    once, is_normal = (batch.ages > 0).astype(float), distribution.endswith("normal")
    powers = np.array([once, once, once * x, *[once, once * x] * is_normal, once * x * x])
    second = _AS_MATRIX + 2 * is_normal

    def objective(line: Floats, tables: Index) -> tuple[Floats, Floats, Floats]:
        whole = len(tables) == len(x)
        some, factors = (batch, powers) if whole else (batch.take(tables), powers[:, tables])
        z = line[:, :1] + line[:, 1:] * factors[2]
        curves = factors * (_normal_hazards(z) if is_normal else np.exp(z))
        value, response, rises, weights = some.score(curves)
        information = outer_products(rises[:2], weights) - response[:, second]
        return value, response[:, :2], information

    return objective


def gamma_likelihood(batch: Batch, line: Floats) -> Floats:
    shape, scale = shape_and_scale("gamma", line[:, :1], line[:, 1:], batch.ages[:, -1:])
    return batch.log_likelihood(cumulative_hazard("gamma", batch.ages, shape, scale))


def _normal_hazards(z: Floats) -> Floats:
    hazard = -log_ndtr(-z)
    rate = np.exp(hazard - z * z / 2) / _SQRT_TWO_PI
    bend = rate * (rate - z)
    return np.array([hazard, rate, rate, bend, bend, bend])
