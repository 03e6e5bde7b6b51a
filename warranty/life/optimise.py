"""Newton's method on many small problems at once."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from warranty.life.table import Floats

Index = NDArray[np.intp]
# Given parameters (n, k) and the numbers of the n problems that they belong to, return the
# log-likelihoods (n,), their gradients (n, k) and information matrices (n, k, k).
Objective = Callable[[Floats, Index], tuple[Floats, Floats, Floats]]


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
    point = np.minimum(np.maximum(start, lower), upper)
    converged = np.zeros(len(point), dtype=bool)
    with np.errstate(all="ignore"):
        value, gradient, information = objective(point, np.arange(len(point)))
        active = np.flatnonzero(np.isfinite(value + information.sum(axis=(1, 2))))
        damping = np.full(len(active), 1e-9)
        for _iteration in range(iterations):
            here, slope, low, high = (v.take(active, 0) for v in (point, gradient, lower, upper))
            free = ((here > low) | (slope > 0)) & ((here < high) | (slope < 0))
            step = _step(slope * free, information.take(active, 0), free, damping)
            trial = np.minimum(np.maximum(here + step, low), high)
            if (done := np.abs(np.vecdot(step, slope)) < tolerance).any():
                converged[active[done]] = True
                active, damping, trial = (v.compress(~done, 0) for v in (active, damping, trial))
            if not len(active):
                break
            new_value, _, new_information = new = objective(trial, active)
            # A large log-likelihood cannot show the last gains; the gradient still can.
            old_value = value[active]
            better = new_value >= old_value - 1e-11 * np.abs(old_value)
            better &= np.isfinite(new_value + new_information.sum(axis=(1, 2)))
            moved = active[better]
            for old, found in zip(
                (point, value, gradient, information), (trial, *new), strict=True
            ):
                old[moved] = found.compress(better, 0)
            damping = np.where(better, np.maximum(damping / 5, 1e-9), np.maximum(damping * 8, 1e-2))
    return Maximum(point, value, information, converged)


def _step(slope: Floats, information: Floats, free: NDArray[np.bool_], damping: Floats) -> Floats:
    matrix = information * (free[:, :, None] & free[:, None, :])
    diagonal = np.einsum("nii->ni", matrix)
    diagonal += damping[:, None] * (np.abs(diagonal) + 1e-3) + ~free
    return np.linalg.solve(matrix, slope[:, :, None])[:, :, 0]


def by_differences(value_at: Callable[[Floats, Index], Floats], step: float = 1e-4) -> Objective:
    """Make an objective of a log-likelihood that has no derivatives in closed form."""

    def objective(point: Floats, problems: Index) -> tuple[Floats, Floats, Floats]:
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
        return value, (above - below) / (2 * step), -curvature / step**2

    return objective
