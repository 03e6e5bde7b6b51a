"""Each family's log-likelihood, in the parameters that it is fitted in.

Every family is fitted as a straight line `level + slope * x` on its own probability paper,
where `x` is 0 at the oldest age. In these parameters the Weibull, lognormal and normal
likelihoods are concave, so Newton's method finds the maximum at any degree of censoring.
Late entry can spoil that, and can leave no maximum at all.
"""

import numpy as np
from scipy.special import gammaln, log_ndtr

from warranty.life.distributions import cumulative_hazard
from warranty.life.optimise import Index, Objective, Score, by_differences
from warranty.life.packed import PackedTables
from warranty.life.table import Floats

_SQRT_TWO_PI = np.sqrt(2 * np.pi)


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


def objective_of(distribution: str, packed: PackedTables) -> Objective:
    if distribution == "gamma":
        return by_differences(lambda line, tables: gamma_likelihood(packed.take(tables), line))
    x = packed.ages / packed.ages[:, -1:] - 1 if distribution == "normal" else packed.log_ages()
    hazard_at = _normal_hazard if distribution in ("normal", "lognormal") else _weibull_hazard

    def objective(line: Floats, tables: Index) -> Score:
        own, own_x = packed.take(tables), x[tables]
        hazard, first, second = hazard_at(line[:, :1] + line[:, 1:] * own_x)
        by_both = second * own_x
        # The derivatives of `H`: by level and by slope, then by level twice, both, and slope twice.
        derivatives = np.array([first, first * own_x, second, by_both, by_both * own_x])
        is_aged = own.ages > 0
        score = own.score(hazard * is_aged, derivatives * is_aged)
        # Newton's exact information also counts the likelihood's response to the last three.
        from_bending = score.gradient[:, [[2, 3], [3, 4]]]
        information = score.information[:, :2, :2] - from_bending
        return Score(score.log_likelihood, score.gradient[:, :2], information)

    return objective


def gamma_likelihood(packed: PackedTables, line: Floats) -> Floats:
    shape, scale = shape_and_scale("gamma", line[:, :1], line[:, 1:], packed.ages[:, -1:])
    return packed.log_likelihood(cumulative_hazard("gamma", packed.ages, shape, scale))


def _weibull_hazard(z: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the cumulative hazard at a height `z` on the paper, and its first two derivatives."""
    hazard = np.exp(z)
    return hazard, hazard, hazard


def _normal_hazard(z: Floats) -> tuple[Floats, Floats, Floats]:
    hazard = -log_ndtr(-z)
    rate = np.exp(hazard - z * z / 2) / _SQRT_TWO_PI
    return hazard, rate, rate * (rate - z)
