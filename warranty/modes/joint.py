"""The joint model of several modes: `R(t) = (1 - p F1(t)) (1 - F2(t)) ...`, each `F` a Weibull.

The early mode is open to a share `p` of the units. The one or two later modes are open to all.

Its parameters are ones that stay well conditioned under heavy censoring. With `T` the oldest
age, the early mode has three: the log of its cumulative hazard at `T`; its saturation,
`ln(1 + H1(T) - that hazard)`, which is 0 exactly when `p = 1`; and its shape. Each later mode has
two: the log of its cumulative hazard at `T`, and its shape.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from warranty.life.table import Floats

# Where each parameter stands. The late mode is the last, whether there are two or three.
EARLY_LEVEL, SATURATION, EARLY_SHAPE = range(3)
LATER_LEVELS, LATER_SHAPES = slice(3, None, 2), slice(4, None, 2)
LATE_LEVEL, LATE_SHAPE = -2, -1
SHAPES = slice(2, None, 2)

# Without bounds on the shapes, a spike on tied ages would win.
SHAPE_BOUNDS = (0.2, 20.0)
_NEARLY_ALL = 1 - 1e-15


def by_parameter(
    early: tuple[float, float, float], later: tuple[float, float], modes: int
) -> Floats:
    """Lay out a value for each parameter, from the early mode's and those of any later mode."""
    return np.array([*early, *(later * (modes - 1))], dtype=float)


def bounds(modes: int) -> tuple[Floats, Floats]:
    flattest, steepest = SHAPE_BOUNDS
    lower = by_parameter((-40, 0, flattest), (-40, flattest), modes)
    return lower, by_parameter((3.3, 200, steepest), (6, steepest), modes)


def mode_count(parameters: Floats) -> int:
    return int(parameters.shape[-1] // 2)


@dataclass(frozen=True)
class JointFit:
    parameters: Floats
    information: Floats
    oldest: float
    log_likelihood: float
    # The highest log-likelihood found, even where p = 1 was kept over it.
    best_log_likelihood: float
    competing_log_likelihood: float  # The highest with p = 1.
    failures: Floats  # Those that each mode explains.

    @property
    def modes(self) -> int:
        return mode_count(self.parameters)

    @cached_property
    def fraction(self) -> float:
        """`p`: the share of units open to the early mode."""
        return float(_early_terms(self.parameters[None, :]).fraction[0, 0])

    @cached_property
    def covariance(self) -> Floats:
        """The inverse of the information. A `p` of 1 is taken as known."""
        is_free = np.ones(len(self.parameters), dtype=bool)
        is_free[SATURATION] = self.parameters[SATURATION] > 0
        free = np.ix_(is_free, is_free)
        # A vague prior holds what the data leave open.
        prior_deviations = by_parameter((3, 30, 10), (3, 10), self.modes)
        information = np.nan_to_num(self.information + np.diag(1 / prior_deviations**2))
        covariance = np.zeros_like(information)
        covariance[free] = np.linalg.pinv(information[free], hermitian=True)
        return covariance

    @property
    def shapes(self) -> Floats:
        return self.parameters[SHAPES]

    @property
    def scales(self) -> Floats:
        return self.oldest * np.exp(-self._weibull_levels / self.shapes)

    @cached_property
    def _weibull_levels(self) -> Floats:
        """The log of each mode's own Weibull's cumulative hazard at the oldest age."""
        early = np.log(_early_terms(self.parameters[None, :]).own_hazard[0, 0])
        return np.append(early, self.parameters[LATER_LEVELS])

    def hazards(self, ages: Floats) -> Floats:
        """Return the cumulative hazard by age, a row for each mode."""
        with np.errstate(divide="ignore"):
            x = np.log(ages / self.oldest)
        log_hazards = self._weibull_levels[:, None] + self.shapes[:, None] * x
        hazards = np.exp(np.minimum(log_hazards, 200))
        hazards[0] = _limited(hazards[0], self.fraction)
        return hazards

    def derivatives(self, ages: Floats) -> Floats:
        """Return the derivative of the whole cumulative hazard by each parameter, by age."""
        x = np.log(np.clip(ages / self.oldest, 1e-300, 1e4))
        with np.errstate(over="ignore"):
            return hazard_and_derivatives(self.parameters[None, :], x[None, :])[1:, 0] * (ages > 0)


def mode_hazards(parameters: Floats, x: Floats) -> Floats:
    """Return many fits' cumulative hazards at log ages `x`, as `(modes, fits, ages)`."""
    early = _early_terms(parameters)
    levels = np.hstack([np.log(early.own_hazard), parameters[:, LATER_LEVELS]])
    log_hazards = levels.T[:, :, None] + parameters[:, SHAPES].T[:, :, None] * x
    hazards = np.exp(np.minimum(log_hazards, 700))
    hazards[0] = _limited(hazards[0], early.fraction)
    return hazards


def hazard_and_derivatives(parameters: Floats, x: Floats) -> Floats:
    """Return many fits' whole cumulative hazard at log ages `x`, then each derivative of it.

    The early mode's part is `-ln(1 - p (1 - exp(-own * t ** shape)))`. It is differentiated by
    `ln p` and by `ln own` first, and the chain rule then leads to the level and the saturation.
    """
    hazard, own, p = _early_terms(parameters)
    own_by_age = own * np.exp(parameters[:, EARLY_SHAPE, None] * x)
    failed = np.minimum(-p * np.expm1(-own_by_age), _NEARLY_ALL)
    working = 1 - failed
    by_log_p = failed / working
    by_log_own = (p - failed) * own_by_age / working
    by_own = by_log_own / own - by_log_p / np.expm1(own)
    levels, shapes = parameters[:, LATER_LEVELS].T, parameters[:, LATER_SHAPES].T
    later = np.exp(levels[:, :, None] + shapes[:, :, None] * x)

    curves = np.empty((1 + parameters.shape[1], *x.shape))
    curves[0] = later.sum(axis=0) - np.log1p(-failed)
    derivatives = curves[1:]
    derivatives[EARLY_LEVEL] = hazard * by_own + by_log_p * (hazard / np.expm1(hazard))
    derivatives[SATURATION] = by_own * np.exp(parameters[:, SATURATION, None])
    derivatives[EARLY_SHAPE] = by_log_own * x
    derivatives[LATER_LEVELS] = later
    derivatives[LATER_SHAPES] = later * x
    return curves


class _EarlyTerms(NamedTuple):
    """The early mode at the oldest age, a row for each fit."""

    hazard: Floats  # Its cumulative hazard among all units,
    own_hazard: Floats  # and among those open to it.
    fraction: Floats


def _early_terms(parameters: Floats) -> _EarlyTerms:
    hazard = np.exp(parameters[:, EARLY_LEVEL, None])
    own = hazard + np.expm1(parameters[:, SATURATION, None])
    return _EarlyTerms(hazard, own, np.expm1(-hazard) / np.expm1(-own))


def _limited(own_hazard: Floats, fraction: Floats | float) -> Floats:
    """Return the cumulative hazard among all units of a mode that only a fraction are open to."""
    return -np.log1p(-np.minimum(-fraction * np.expm1(-own_hazard), _NEARLY_ALL))
