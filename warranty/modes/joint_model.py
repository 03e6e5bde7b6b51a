"""The joint fit as a life model, which does not extrapolate a late mode that has barely begun."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from warranty.life.distributions import CERTAIN_FAILURE
from warranty.life.draws import Draws, normal_draws
from warranty.life.fit import Fit
from warranty.life.model import LifeModel
from warranty.life.table import Floats
from warranty.modes.detect import ModeTest
from warranty.modes.joint import LATE_SHAPE, SHAPE_BOUNDS, JointFit
from warranty.modes.late_shape import LateScenarios, late_scenarios

_CERTAIN_P_VALUE = 0.001
_CERTAIN_GAIN = 5.4  # In log-likelihood: that p-value, for one more parameter.
_FIRM_SHAPE_FACTOR = 1.5
# The recent hazard is the mean from this share of the oldest age on.
_RECENT = 0.75


@dataclass(frozen=True, eq=False)
class Guard:
    """How the hazard goes on past the oldest age, where the late mode is not established."""

    shape: float
    shape_draws: Floats
    # Caution must not make the intervals narrow, so the cautious draws let every mode run on.
    scenarios: LateScenarios


@dataclass(frozen=True, eq=False)
class JointModel(LifeModel):
    """The joint curve up to the oldest age; past it, the same or a cautious continuation.

    Draws move `ln H` along its derivatives. The parameters trade off along curved ridges, so
    draws of the parameters themselves would stray from curves that the data allow.
    """

    fit: JointFit
    deviations: Floats  # Draws of the parameters' errors, one a row.
    guard: Guard | None  # None to follow the joint curve itself.
    weights: Floats  # 1 for each mode that is kept, and 0 for one that is removed.

    def cumulative_hazard(self, ages: Floats) -> Floats:
        if self.guard is None or ages.max(initial=0) <= self.fit.oldest:
            return self._curve(ages)
        within = self._curve(np.minimum(ages, self.fit.oldest))
        return within + self._added_past_oldest(ages, self._curve, self.guard.shape)

    def hazard_draws(self, ages: Floats) -> Draws:
        if self.guard is None or ages.max(initial=0) <= self.fit.oldest:
            return Draws(self._drawn_curves(ages))
        within = Draws(self._drawn_curves(np.minimum(ages, self.fit.oldest)))
        guarded = self._added_past_oldest(ages, self._drawn_curves, self.guard.shape_draws[:, None])
        by_mode = self.guard.scenarios.added(ages / self.fit.oldest)
        return within + Draws(guarded).with_cautious(np.tensordot(self.weights, by_mode, 1))

    def unguarded(self) -> "JointModel":
        return replace(self, guard=None)

    def by_mode(self) -> tuple["JointModel", ...]:
        return tuple(replace(self, weights=alone) for alone in np.eye(self.fit.modes))

    def _curve(self, ages: Floats) -> Floats:
        return self.weights @ self.fit.hazards(ages)

    def _drawn_curves(self, ages: Floats) -> Floats:
        hazard = self._curve(ages)
        # Each mode has two parameters, and the early one a third.
        kept = np.append(self.weights[0], self.weights.repeat(2))[:, None]
        of_log_hazard = kept * self.fit.derivatives(ages) / np.maximum(hazard, 1e-300)
        return hazard * np.exp(np.minimum(self.deviations @ of_log_hazard, 50))

    def _added_past_oldest(
        self, ages: Floats, curve: Callable[[Floats], Floats], shape: Floats | float
    ) -> Floats:
        """Carry the curve's recent hazard on, growing as a Weibull of this shape does."""
        recent_rise = np.diff(curve(np.array([_RECENT, 1]) * self.fit.oldest))
        recent_rate = np.maximum(recent_rise, 0) / (1 - _RECENT)
        with np.errstate(over="ignore"):
            grown = np.minimum(np.maximum(ages / self.fit.oldest, 1) ** shape, CERTAIN_FAILURE)
        return recent_rate * (grown - 1) / shape


def joint_model(test: ModeTest, single: Fit, rng: np.random.Generator) -> JointModel:
    # One column for each of the joint fit's parameters, and the last for the single shape.
    normals = normal_draws(rng, len(test.joint.parameters) + 1)
    variances, axes = np.linalg.eigh(test.joint.covariance)
    # The symmetric root, which is the same whatever signs the axes come with.
    root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T
    guard = None
    if not _late_mode_is_established(test):
        shapes = single.shape * np.exp(single.log_shape_error * normals[:, -1])
        guard = Guard(
            max(single.shape, 1.0),
            np.maximum(shapes, 1),
            late_scenarios(test.table, test.joint, rng),
        )
    return JointModel(test.joint, normals[:, :-1] @ root, guard, np.ones(test.joint.modes))


def _late_mode_is_established(test: ModeTest) -> bool:
    shape = test.joint.parameters[LATE_SHAPE]
    log_error = np.sqrt(test.joint.covariance[LATE_SHAPE, LATE_SHAPE]) / shape
    # A weak sub-population and a gentle late mode can pass for early failures and steep wear-out.
    gain = test.joint.log_likelihood - test.joint.competing_log_likelihood
    return bool(
        test.p_value < _CERTAIN_P_VALUE
        and (test.joint.fraction == 1 or gain > _CERTAIN_GAIN)
        and SHAPE_BOUNDS[0] < shape < SHAPE_BOUNDS[1]
        and 1.96 * log_error <= np.log(_FIRM_SHAPE_FACTOR)
    )
