"""The actuary's chain ladder with a prediction interval, as a yardstick for the forecasts.

It is the over-dispersed Poisson model of a level for each build month and for each age.
"""

import numpy as np
from scipy.special import gammaincinv

from warranty.life.table import Floats

_RIDGE = 1e-9  # A month or age without claims would leave the information singular.


def chain_ladder(triangle: Floats, months_ahead: int) -> tuple[float, float, float]:
    """Return the claims within so many months, and their 95% interval.

    The triangle has a row for each build month and a column for each age; the last row has age 0.
    """
    months = len(triangle)
    built, age = np.indices(triangle.shape)
    ahead = built + age - months + 1
    is_known, is_wanted = ahead <= 0, (ahead > 0) & (ahead <= months_ahead)

    cumulative = triangle.cumsum(axis=1)
    after, before = (
        (cumulative[:, ages] * is_known[:, 1:]).sum(axis=0) for ages in (slice(1, None), slice(-1))
    )
    growth = np.where(before > 0, after / np.maximum(before, 1), 1)
    developed = np.append(1, np.cumprod(growth))
    fitted = np.outer(triangle.sum(axis=1) / developed[::-1], np.diff(developed, prepend=0))

    is_fitted = is_known & (fitted > 0)
    freedom = is_fitted.sum() - is_fitted.any(axis=0).sum() - is_fitted.any(axis=1).sum() + 1
    misfit = (triangle - fitted)[is_fitted] ** 2 / fitted[is_fitted]
    dispersion = max(misfit.sum() / max(freedom, 1), 1)

    past, coming = fitted * is_known, fitted * is_wanted
    information = np.block([[np.diag(past.sum(1)), past], [past.T, np.diag(past.sum(0))]])
    gradient = np.append(coming.sum(axis=1), coming.sum(axis=0))
    of_estimates = gradient @ np.linalg.solve(information + _RIDGE * np.eye(2 * months), gradient)
    mean = max(coming.sum(), _RIDGE)
    scale = dispersion * (mean + of_estimates) / mean
    lower, upper = scale * gammaincinv(mean / scale, [0.025, 0.975])
    return float(mean), float(np.floor(lower)), float(np.ceil(upper))
