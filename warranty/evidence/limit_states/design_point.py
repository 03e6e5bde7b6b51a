"""The likeliest way to fail, and the first- and second-order chances read off it."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space
from scipy.special import ndtr

from warranty.evidence.limit_states.state import LimitState
from warranty.life.table import Floats

MAX_STEPS = 200
# Lengths, in standard deviations.
_LONGEST_STEP, _SETTLED, _OFF_CENTRE = 3.0, 1e-5, 0.1
_GRADIENT_STEP, _CURVATURE_STEP = 1e-5, 1e-3
_STEP_SHARES = 0.5 ** np.arange(12)


@dataclass(frozen=True)
class DesignPoint:
    point: Floats  # The point of zero margin that is nearest the origin.
    gradient: Floats  # The margin's, there.
    values: Floats  # Of the variables, there.
    shares: Floats  # Each variable's, of the margin's variance.

    @property
    def reliability_index(self) -> float:
        """Its distance from the origin, beta; negative if the origin fails."""
        return float(-self.point @ self.gradient / np.linalg.norm(self.gradient))

    @property
    def probability(self) -> float:
        """The chance of lying beyond the plane that touches the limit there."""
        return float(ndtr(-self.reliability_index))


@np.errstate(all="ignore")
def find_design_point(state: LimitState) -> DesignPoint | None:
    """Take HL-RF steps, shortened where they would overshoot. Return None if they never settle."""
    point = np.zeros(state.dimensions)
    if not np.linalg.norm(_gradient(state, point)) > 0:
        # A symmetric margin gives no direction at the origin.
        point = _OFF_CENTRE / np.arange(1, state.dimensions + 1)
    for _ in range(MAX_STEPS):
        margin, gradient = state.margin_at(point)[0], _gradient(state, point)
        step = (gradient @ point - margin) * gradient / (gradient @ gradient) - point
        length = np.linalg.norm(step)
        if not np.isfinite(length):
            return None
        if length < _SETTLED:
            return _design_point(state, point + step, gradient)
        step *= min(1, _LONGEST_STEP / length)
        point = _best_along(state, point, step, margin, gradient)
    return None


@np.errstate(all="ignore")
def curvatures(state: LimitState, design: DesignPoint) -> Floats:
    """Return the limit's principal curvatures, positive where it bends away from the origin."""
    in_plane = _CURVATURE_STEP * null_space(design.gradient[None, :]).T
    bending = np.zeros((len(in_plane), len(in_plane)))
    for row, move in enumerate(in_plane):
        ahead, behind = design.point + move, design.point - move
        together = state.margin_at(ahead + in_plane) + state.margin_at(behind - in_plane)
        apart = state.margin_at(ahead - in_plane) + state.margin_at(behind + in_plane)
        bending[row] = (together - apart) / (4 * _CURVATURE_STEP**2)
    if not np.isfinite(bending).all():
        return np.full(len(bending), np.nan)
    return np.linalg.eigvalsh(bending) / np.linalg.norm(design.gradient)


def second_order_probability(state: LimitState, design: DesignPoint) -> float | None:
    """Return Breitung's `Phi(-beta) / sqrt(prod(1 + beta * curvature))`, where it applies."""
    beta = design.reliability_index
    factors = 1 + beta * curvatures(state, design)
    if beta <= 0 or not (factors > 0).all():
        return None
    probability = float(design.probability / np.sqrt(factors.prod()))
    return probability if probability <= 1 else None


def _gradient(state: LimitState, point: Floats) -> Floats:
    moves = _GRADIENT_STEP * np.eye(state.dimensions)
    return (state.margin_at(point + moves) - state.margin_at(point - moves)) / (2 * _GRADIENT_STEP)


def _best_along(
    state: LimitState, point: Floats, step: Floats, margin: float, gradient: Floats
) -> Floats:
    """Take the share of a step that best trades nearness to the origin against a zero margin."""
    # With this price on the margin, a short enough step is sure to improve on standing still.
    slope = np.linalg.norm(gradient)
    price = 2 * max(np.linalg.norm(point), abs(margin) / slope) / slope
    tried = point + _STEP_SHARES[:, None] * step
    merit = (tried**2).sum(axis=1) / 2 + price * np.abs(state.margin_at(tried))
    return tried[np.nan_to_num(merit, nan=np.inf).argmin()]


def _design_point(state: LimitState, point: Floats, gradient: Floats) -> DesignPoint:
    # By the variables' own scores, so that correlated ones' shares do not depend on their order.
    by_score = np.linalg.solve(state.mixing.T, gradient)
    shares = by_score**2 / (by_score @ by_score)
    return DesignPoint(point, gradient, state.values_at(point)[0], shares)
