"""The chance that a load exceeds a strength, both being random."""

import numpy as np
from scipy.special import log_ndtr, ndtr

from warranty.life.model import Parametric
from warranty.life.table import Floats

_SCORES = np.linspace(-12, 12, 24_001)


def failure_probability(stress: Parametric, strength: Parametric) -> float:
    """Return P(strength < stress), for independent normal, lognormal or Weibull variables."""
    # Integrate over the narrower one, across which the other's distribution is smooth.
    ends = np.array([-1.0, 1.0])
    if np.ptp(_quantiles(stress, ends)) <= np.ptp(_quantiles(strength, ends)):
        failing = _tails(strength, _quantiles(stress, _SCORES))[0]
    else:
        failing = _tails(stress, _quantiles(strength, _SCORES))[1]
    return float(np.average(failing, weights=np.exp(-(_SCORES**2) / 2)))


def _quantiles(variable: Parametric, scores: Floats) -> Floats:
    match variable.distribution:
        case "normal":
            return variable.scale + variable.shape * scores
        case "lognormal":
            return variable.scale * np.exp(variable.shape * scores)
        case "weibull":
            return variable.scale * (-log_ndtr(-scores)) ** (1 / variable.shape)
    raise ValueError(f"Must be normal, lognormal or weibull, not {variable.distribution}")


def _tails(variable: Parametric, values: Floats) -> tuple[Floats, Floats]:
    """Return the chances of lying below and above. Unlike a life, a normal load may be negative."""
    if variable.distribution == "normal":
        scores = (values - variable.scale) / variable.shape
        return ndtr(scores), ndtr(-scores)
    hazard = variable.cumulative_hazard(values)
    return -np.expm1(-hazard), np.exp(-hazard)
