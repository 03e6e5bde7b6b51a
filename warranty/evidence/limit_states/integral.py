"""The chance that one stress exceeds an independent strength, by quadrature."""

import numpy as np
from scipy.special import ndtr

from warranty.evidence.limit_states.variables import Variable

_SCORES = np.linspace(-12, 12, 24_001)


def failure_probability(stress: Variable, strength: Variable) -> float:
    """Return P(strength < stress)."""
    # Integrate over the narrower one, across which the other's distribution is smooth.
    if _width(stress) <= _width(strength):
        failing = ndtr(strength.scores_of(stress.at_scores(_SCORES)))
    else:
        failing = ndtr(-stress.scores_of(strength.at_scores(_SCORES)))
    return float(np.average(failing, weights=np.exp(-(_SCORES**2) / 2)))


def _width(variable: Variable) -> float:
    return float(np.ptp(variable.at_scores(np.array([-1.0, 1.0]))))
