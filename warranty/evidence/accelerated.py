"""Accelerated life tests: one censored fit across stresses, read at the stress of use.

On the distribution's probability paper, a unit of age `t` stands at
`z = level + slope * ln(t / oldest) + effect * severity`, where the severity is the stress's term,
moved and scaled to run from 0 to 1 over the tested stresses. The likelihood is concave in those
three parameters.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_ndtr

from warranty.life.fit import Fit, fit_of
from warranty.life.table import Floats, LifeTable

BOLTZMANN_EV_PER_KELVIN = 8.617333e-5
TESTED_DISTRIBUTIONS = ("weibull", "exponential", "lognormal")
_LEVEL, _SLOPE, _EFFECT = range(3)
# Log-likelihoods that differ by less than this are the same.
_NEGLIGIBLE = 1e-4
_NO_MAXIMUM = "Its likelihood has no finite maximum"


@dataclass(frozen=True)
class AcceleratedFit:
    at_use: Fit
    # The activation energy in electronvolts (Arrhenius) or the power (inverse power).
    coefficient: float
    coefficient_error: float
    # Life at the stress of use over life at each tested stress.
    factors: dict[float, float]


def stress_term(acceleration: str, stress: Floats) -> Floats:
    """Return what log life is linear in. Arrhenius stresses are in kelvin."""
    if acceleration == "arrhenius":
        return 1 / (BOLTZMANN_EV_PER_KELVIN * stress)
    if acceleration == "inverse-power":
        return -np.log(stress)
    raise ValueError(
        f'The acceleration must be "arrhenius" or "inverse-power", not {acceleration!r}'
    )


def fit_accelerated(
    tests: Mapping[float, LifeTable],
    acceleration: str,
    use_stress: float,
    distribution: str = "weibull",
    shape: float | None = None,
) -> AcceleratedFit:
    """Fit a distribution of one shape, whose scale follows the stress.

    `shape` is a Weibull's, where it is known.

    Raises:
        ValueError: If the tests do not determine it.
    """
    if distribution not in TESTED_DISTRIBUTIONS:
        raise ValueError(f"A test is fitted as one of {TESTED_DISTRIBUTIONS}, not {distribution}")
    if sum(table.failures > 0 for table in tests.values()) < 2:
        raise ValueError("It needs failures at two stresses or more")
    tests = {stress: table for stress, table in tests.items() if table.oldest_age > 0}
    tables = list(tests.values())
    oldest = max(table.oldest_age for table in tables)
    terms = stress_term(acceleration, np.array(list(tests)))
    use_term = stress_term(acceleration, np.array(use_stress))
    harshest, spread = terms.min(), np.ptp(terms)

    log_likelihood = _log_likelihood(distribution, tables, (terms - harshest) / spread, oldest)
    known_slope = {"weibull": shape, "exponential": 1.0}.get(distribution)
    line, covariance = _maximum(log_likelihood, known_slope)

    to_use = np.array([[1, 0, (use_term - harshest) / spread], [0, 1, 0]])
    at_use = fit_of(
        distribution, to_use @ line, to_use @ covariance @ to_use.T, log_likelihood(line), oldest
    )
    if at_use is None:
        raise ValueError(_NO_MAXIMUM)
    coefficient = -line[_EFFECT] / line[_SLOPE] / spread
    gradient = np.array([0, -coefficient, -1 / spread]) / line[_SLOPE]
    factors = np.exp(coefficient * (use_term - terms))
    return AcceleratedFit(
        at_use,
        float(coefficient),
        float(np.sqrt(gradient @ covariance @ gradient)),
        dict(zip(tests, factors.tolist(), strict=True)),
    )


def _log_likelihood(
    distribution: str, tables: list[LifeTable], severities: Floats, oldest: float
) -> Callable[[Floats], float]:
    """Return the log-likelihood as a function of level, slope and effect."""
    lives = sum(tables[1:], tables[0])
    severity = np.repeat(severities, [len(table.count) for table in tables])
    is_exact = lives.age_from == lives.age_to
    is_interval = lives.failed & ~is_exact
    with np.errstate(divide="ignore"):
        log_from, log_to = np.log(lives.age_from / oldest), np.log(lives.age_to / oldest)

    def hazard_at(z: Floats) -> Floats:
        return -log_ndtr(-z) if distribution == "lognormal" else np.exp(z)

    def log_density_at(z: Floats) -> Floats:
        return -(z**2 + np.log(2 * np.pi)) / 2 if distribution == "lognormal" else z - np.exp(z)

    def log_likelihood(line: Floats) -> float:
        level, slope, effect = line
        if slope <= 0:
            return -np.inf
        z_from = level + slope * log_from + effect * severity
        z_to = level + slope * log_to + effect * severity
        survived = hazard_at(z_from)
        by_row = -survived
        rise = hazard_at(z_to[is_interval]) - survived[is_interval]
        by_row[is_interval] += np.log(-np.expm1(-rise))
        by_row[is_exact] = log_density_at(z_to[is_exact]) + np.log(slope / lives.age_to[is_exact])
        total = float(lives.count @ by_row)
        return total if np.isfinite(total) else -np.inf

    return log_likelihood


@np.errstate(all="ignore")
def _maximum(
    log_likelihood: Callable[[Floats], float], known_slope: float | None
) -> tuple[Floats, Floats]:
    """Return the best level, slope and effect, and their covariance."""
    start = np.array([0.0, known_slope or 1.0, 0.0])
    free = [_LEVEL, _EFFECT] if known_slope else [_LEVEL, _SLOPE, _EFFECT]

    def line_of(values: Floats) -> Floats:
        line = start.copy()
        line[free] = values
        return line

    def loss(values: Floats) -> float:
        return -log_likelihood(line_of(values))

    best = minimize(loss, start[free], method="BFGS", jac="3-point", options={"gtol": 1e-7})
    information = _second_derivatives(loss, best.x)
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information).min() <= 0:
        raise ValueError(_NO_MAXIMUM)
    inverse = np.linalg.inv(information)
    is_still_rising = best.jac @ inverse @ best.jac > _NEGLIGIBLE
    # Where no unit outlives the failures, an ever steeper curve through them fits as well.
    is_level_beyond = not known_slope and loss(2 * best.x) < best.fun + _NEGLIGIBLE
    if is_still_rising or is_level_beyond:
        raise ValueError(_NO_MAXIMUM)
    covariance = np.zeros((3, 3))
    covariance[np.ix_(free, free)] = inverse
    return line_of(best.x), covariance


def _second_derivatives(function: Callable[[Floats], float], at: Floats) -> Floats:
    step = 1e-3
    moves = step * np.eye(len(at))

    def across(one: Floats, other: Floats) -> float:
        together = function(at + one + other) + function(at - one - other)
        apart = function(at + one - other) + function(at - one + other)
        return (together - apart) / (4 * step**2)

    return np.array([[across(one, other) for other in moves] for one in moves])
