"""The cumulative hazard of each named distribution, in the manual's parameters."""

from collections.abc import Callable

import numpy as np
from scipy.special import gammainc, gammaincc, log_ndtr

from warranty.life.table import Floats

Parameter = float | Floats

# Reliability is exactly 0 in floating point long before this, and sums of it stay finite.
CERTAIN_FAILURE = 1e100


def _weibull(age: Floats, shape: Parameter, scale: Parameter) -> Floats:
    return np.exp(shape * (np.log(age) - np.log(scale)))


def _exponential(age: Floats, shape: Parameter, scale: Parameter) -> Floats:
    return age / scale


def _lognormal(age: Floats, shape: Parameter, scale: Parameter) -> Floats:
    return -log_ndtr((np.log(scale) - np.log(age)) / shape)


def _normal(age: Floats, shape: Parameter, scale: Parameter) -> Floats:
    # The mass below age 0 fails at once.
    return np.where(age > 0, -log_ndtr((scale - age) / shape), 0.0)


def _gamma(age: Floats, shape: Parameter, scale: Parameter) -> Floats:
    shape, reduced = np.broadcast_arrays(shape, age / scale)
    failed = gammainc(shape, reduced)
    hazard = np.array(-np.log1p(-failed))
    late = failed > 0.99
    hazard[late] = -np.log(gammaincc(shape[late], reduced[late]))
    return hazard


def _uniform(age: Floats, shape: Parameter, scale: Parameter) -> Floats:
    return -np.log1p(-np.minimum(age / scale, 1))


DISTRIBUTIONS: dict[str, Callable[[Floats, Parameter, Parameter], Floats]] = {
    "weibull": _weibull,
    "weibull3": _weibull,
    "exponential": _exponential,
    "lognormal": _lognormal,
    "normal": _normal,
    "gamma": _gamma,
    "uniform": _uniform,
}


@np.errstate(divide="ignore", over="ignore")
def cumulative_hazard(
    distribution: str, ages: Floats, shape: Parameter, scale: Parameter, location: Parameter = 0.0
) -> Floats:
    """Return `-ln R(age)`. Ages and parameters broadcast against each other."""
    hazard = DISTRIBUTIONS[distribution](np.maximum(ages - location, 0), shape, scale)
    return np.minimum(hazard, CERTAIN_FAILURE)


def power_of_age(relative_ages: Floats, lines: Floats) -> Floats:
    """Return `exp(level) * age ** exponent`, a row for each `(level, exponent)` of `lines`.

    The result is kept finite and positive, so that it can multiply any hazard.
    """
    log_ages = np.log(np.clip(relative_ages, 1e-12, 1e12))
    return np.exp(np.minimum(lines[:, :1] + lines[:, 1:] * log_ages, 200))
