"""Confidence intervals for a fitted Weibull's shape."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from warranty.life.fit import Fit, fit_all
from warranty.life.maxima import SLOPE_BOUNDS, maximum_of
from warranty.life.packed import PackedTables, in_packs
from warranty.life.table import Floats, LifeTable

# Below this many failures the likelihood is too lopsided for a normal approximation.
PROFILE_BELOW = 50
_PROFILE_STEPS = 8


def shape_interval(table: LifeTable, confidence: float = 0.95) -> tuple[float, float] | None:
    """Return the profile-likelihood interval of a table's Weibull shape, if it has one."""
    fits = [fit for fit in fit_all([table]) if fit]
    return profile_intervals([table], fits, confidence)[0] if fits else None


def shape_intervals(
    tables: Sequence[LifeTable], fits: Sequence[Fit], confidence: float
) -> list[tuple[float, float]]:
    """Return each shape's interval: by profile likelihood where failures are few, else Wald's."""
    few = [number for number, table in enumerate(tables) if table.failures < PROFILE_BELOW]
    profiled = profile_intervals([tables[n] for n in few], [fits[n] for n in few], confidence)
    intervals = dict(zip(few, profiled, strict=True))
    return [intervals.get(n) or wald_interval(fit, confidence) for n, fit in enumerate(fits)]


def wald_interval(fit: Fit, confidence: float) -> tuple[float, float]:
    factor = float(np.exp(min(ndtri((1 + confidence) / 2) * fit.log_shape_error, 700)))
    return fit.shape / factor, fit.shape * factor


def profile_intervals(
    tables: Sequence[LifeTable], fits: Sequence[Fit], confidence: float
) -> list[tuple[float, float]]:
    """Return the shapes that a likelihood-ratio test would not reject; 0 or infinity if open."""
    z = float(ndtri((1 + confidence) / 2))

    def both_ends(packed: PackedTables, numbers: list[int]) -> list[tuple[float, float]]:
        own = [fits[number] for number in numbers]
        lower, upper = _profile_end(packed, own, -z), _profile_end(packed, own, z)
        lower[lower <= SLOPE_BOUNDS[0]] = 0
        upper[upper >= SLOPE_BOUNDS[1]] = np.inf
        return list(zip(lower.tolist(), upper.tolist(), strict=True))

    return in_packs(tables, both_ends)


def _profile_end(packed: PackedTables, fits: Sequence[Fit], z: float) -> Floats:
    """Return the shapes at which the signed root of each table's deviance is `z`.

    That root is nearly proportional to the distance from the best shape, in cube roots. So each
    step scales the distance by how far the root is from `z`, a little short to keep it steady.
    """
    shape = np.array([fit.shape for fit in fits])
    peak = np.array([fit.log_likelihood for fit in fits])
    distance = np.minimum(abs(z) * np.array([fit.log_shape_error for fit in fits]) / 3, 0.5)
    for _ in range(_PROFILE_STEPS):
        end = np.clip(shape * np.maximum(1 + np.sign(z) * distance, 0) ** 3, *SLOPE_BOUNDS)
        drop = peak - maximum_of("weibull", packed, end).log_likelihood
        root = np.sqrt(2 * np.where(np.isnan(drop), np.inf, np.maximum(drop, 1e-12)))
        distance *= np.clip(abs(z) / root, 0.5, 2) ** 0.9
    return end
