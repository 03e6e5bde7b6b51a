"""Confidence intervals for a fitted Weibull's shape."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from warranty.life.batch import Batch, in_batches
from warranty.life.fit import SLOPE_BOUNDS, Fit, fit_all, maximum_of
from warranty.life.table import Floats, LifeTable

# Below this many failures the likelihood is too lopsided for a normal approximation.
PROFILE_BELOW = 50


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
    z = ndtri((1 + confidence) / 2)

    def both_ends(batch: Batch, numbers: list[int]) -> list[tuple[float, float]]:
        shape, peak, error = np.array(
            [(fits[n].shape, fits[n].log_likelihood, fits[n].log_shape_error) for n in numbers]
        ).T

        def end(side: int) -> Floats:
            # The root of the deviance is nearly straight in the shape's cube root.
            distance = np.minimum(z * error / 3, 0.5)
            for _ in range(8):
                slope = np.clip(shape * np.maximum(1 + side * distance, 0) ** 3, *SLOPE_BOUNDS)
                drop = peak - maximum_of("weibull", batch, slope).log_likelihood
                root = np.sqrt(2 * np.where(np.isnan(drop), np.inf, np.maximum(drop, 1e-12)))
                distance *= np.clip(z / root, 0.5, 2) ** 0.9
            return slope

        lower, upper = end(-1), end(1)
        lower[lower <= SLOPE_BOUNDS[0]], upper[upper >= SLOPE_BOUNDS[1]] = 0, np.inf
        return list(zip(lower.tolist(), upper.tolist(), strict=True))

    return in_batches(tables, both_ends)
