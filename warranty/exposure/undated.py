"""Failures whose sale is undated: take a known sales lag off their time since production."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from warranty.life.fit import fit
from warranty.life.model import Parametric
from warranty.life.table import Floats, LifeTable

_MAX_ROUNDS = 200
_MAX_INFORMATION_LOST = 0.95


@dataclass(frozen=True)
class Spread:
    table: LifeTable
    # How much less certain the shape is than the table makes it look.
    shape_variance_factor: float


def spread_over_lags(
    undated: LifeTable,
    lag: Floats,
    step: float,
    limit: float,
    complete: Callable[[LifeTable], LifeTable],
) -> Spread:
    """Share each failure among the ages that it could have had, by expectation-maximisation.

    A lag's share is its own chance times the fitted Weibull's chance of failing at the age that
    it leaves. `complete` adds the dated failures and the running units.
    """
    lags = np.flatnonzero(lag)
    # An exact time since production was rounded to a step, and the lag is known no better.
    margin = (undated.age_from == undated.age_to) * step / 2
    start = np.clip((undated.age_from - margin)[:, None] - lags * step, 0, limit).round(7)
    end = np.clip((undated.age_to + margin)[:, None] - lags * step, 0, limit).round(7)
    # A failure that no lag explains came before the shortest one, or after the longest.
    early, late = ~(end > 0).any(axis=1), (start >= limit).all(axis=1)
    end[early, 0], start[late, -1] = min(step / 2, limit), max(limit - step, 0)
    possible = end > start
    row, column = np.nonzero(possible)
    bounds = np.column_stack([start[possible], end[possible]])
    intervals, interval = np.unique(bounds, axis=0, return_inverse=True)
    age_from, age_to = intervals.T

    curve, shapes = Parametric("weibull", 1.0, 1e3 * undated.oldest_age), []
    for _ in range(_MAX_ROUNDS):
        chance = curve.reliability(age_from) - curve.reliability(age_to)
        weight = lag[lags][column] * np.maximum(chance, 1e-300)[interval]
        shared = weight * (undated.count / np.bincount(row, weight))[row]
        table = complete(LifeTable(age_from, age_to, np.bincount(interval, shared)))
        if (fitted := fit(table)) is None:
            return Spread(table, 1.0)
        curve = fitted.curve()
        shapes.append(fitted.shape)
        if len(shapes) > 3 and abs(shapes[-1] - shapes[-2]) < 1e-5 * shapes[-1]:
            break
    # The rate at which the rounds converge is the share of information that is missing.
    before, last = np.diff(shapes[-3:])
    lost = np.clip(last / before, 0, _MAX_INFORMATION_LOST) if abs(before) > 1e-9 else 0
    return Spread(table, float(1 / (1 - lost)))
