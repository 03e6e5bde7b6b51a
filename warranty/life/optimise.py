"""Newton's method on many small problems at once. For a single one, use `scipy.optimize`."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from warranty.life.table import Floats

Index = NDArray[np.intp]
_LEAST_DAMPING, _DAMPING_AFTER_A_MISS = 1e-9, 1e-2


class Score(NamedTuple):
    """The log-likelihoods of `n` problems, and their derivatives by `k` parameters."""

    log_likelihood: Floats  # (n,)
    gradient: Floats  # (n, k)
    information: Floats  # (n, k, k): minus the second derivatives.


# Takes parameters (n, k), and the numbers of the n problems that they belong to.
Objective = Callable[[Floats, Index], Score]


@dataclass(frozen=True)
class Maximum:
    parameters: Floats
    log_likelihood: Floats
    information: Floats
    converged: NDArray[np.bool_]


def maximise(
    objective: Objective,
    start: Floats,
    lower: ArrayLike = -np.inf,
    upper: ArrayLike = np.inf,
    tolerance: float = 1e-13,
    iterations: int = 200,
) -> Maximum:
    """Maximise each problem within its bounds, by Levenberg-Marquardt steps.

    A problem stops once a step promises less log-likelihood than `tolerance`. Its path does
    not depend on the other problems. Equal bounds hold a parameter fixed.
    """
    lower, upper = np.full(start.shape, lower), np.full(start.shape, upper)
    point = np.clip(start, lower, upper)
    converged = np.zeros(len(point), dtype=bool)
    damping = np.full(len(point), _LEAST_DAMPING)
    with np.errstate(all="ignore"):
        value, gradient, information = objective(point, np.arange(len(point)))
        active = np.flatnonzero(_is_finite(value, information))
        for _ in range(iterations):
            here, slope, low, high = point[active], gradient[active], lower[active], upper[active]
            # A parameter on a bound stays there, unless the likelihood rises away from it.
            is_free = ((here > low) | (slope > 0)) & ((here < high) | (slope < 0))
            step = _step(slope, information[active], is_free, damping[active])
            is_done = np.abs(np.vecdot(step, slope)) < tolerance
            converged[active[is_done]] = True
            active, trial = active[~is_done], np.clip(here + step, low, high)[~is_done]
            if not len(active):
                break
            new_value, new_gradient, new_information = objective(trial, active)
            # A large log-likelihood cannot show the last gains; the gradient still can.
            is_better = new_value >= value[active] - 1e-11 * np.abs(value[active])
            is_better &= _is_finite(new_value, new_information)
            moved, stayed = active[is_better], active[~is_better]
            point[moved], value[moved] = trial[is_better], new_value[is_better]
            gradient[moved] = new_gradient[is_better]
            information[moved] = new_information[is_better]
            damping[moved] = np.maximum(damping[moved] / 5, _LEAST_DAMPING)
            damping[stayed] = np.maximum(damping[stayed] * 8, _DAMPING_AFTER_A_MISS)
    return Maximum(point, value, information, converged)


def _is_finite(value: Floats, information: Floats) -> NDArray[np.bool_]:
    return np.isfinite(value + information.sum(axis=(1, 2)))


def _step(
    slope: Floats, information: Floats, is_free: NDArray[np.bool_], damping: Floats
) -> Floats:
    """Return the damped Newton step in the free parameters, and 0 in the others."""
    matrix = information * (is_free[:, :, None] & is_free[:, None, :])
    diagonal = np.diagonal(matrix, axis1=1, axis2=2)
    # A held parameter gets the equation `1 * step = 0`.
    added = np.where(is_free, damping[:, None] * (np.abs(diagonal) + 1e-3), 1)
    damped = matrix + added[:, :, None] * np.eye(slope.shape[1])
    return np.linalg.solve(damped, (slope * is_free)[:, :, None])[:, :, 0]


def by_differences(value_at: Callable[[Floats, Index], Floats], step: float = 1e-4) -> Objective:
    """Make an objective of a log-likelihood that has no derivatives in closed form."""

    def objective(point: Floats, problems: Index) -> Score:
        shifts = step * np.eye(point.shape[1])
        value = value_at(point, problems)
        above = np.column_stack([value_at(point + shift, problems) for shift in shifts])
        below = np.column_stack([value_at(point - shift, problems) for shift in shifts])
        bend = above + below - 2 * value[:, None]
        curvature = bend[:, :, None] * np.eye(len(shifts))
        for i, j in combinations(range(len(shifts)), 2):
            both = shifts[i] + shifts[j]
            along = value_at(point + both, problems) + value_at(point - both, problems) - 2 * value
            curvature[:, i, j] = curvature[:, j, i] = (along - bend[:, i] - bend[:, j]) / 2
        return Score(value, (above - below) / (2 * step), -curvature / step**2)

    return objective
