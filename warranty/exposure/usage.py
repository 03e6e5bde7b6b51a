"""How fast units are used: who is still under a usage limit, and life on the usage scale."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from warranty.exposure.fleet import Fleet, exposed
from warranty.life.optimise import Index, by_differences, maximise
from warranty.life.regroup import onto
from warranty.life.table import Floats, LifeTable

# Usage is grouped in classes that end at exp(n / CLASSES_PER_E_FOLD), as in sql/core/usage.sql.
CLASSES_PER_E_FOLD = 50
_RATE_QUANTILES = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True)
class UsageRate:
    """Usage for each unit of age: constant for one unit, and lognormal across units."""

    median: float
    sigma: float

    def covered(self, ages: Floats, limit: float) -> Floats:
        """Return the share of units still under a usage limit at each age."""
        room = np.log(limit / (self.median * np.maximum(ages, 1e-100)))
        return ndtr(room / max(self.sigma, 1e-9))


def estimate_rate(
    ages: Floats, claims: Floats, log_rates: Floats, squared_log_rates: Floats, limit: float
) -> UsageRate:
    """Estimate the rate from failed units, given their sums by age.

    A unit that fails past the limit makes no claim, so each age's rates are cut off at
    `limit / age`; the likelihood allows for that.
    """
    count, total, squares = claims.sum(), log_rates.sum(), squared_log_rates.sum()
    mean = total / count
    sigma = np.sqrt(max(squares / count - mean**2, 1e-4))
    if np.isfinite(limit):

        def log_likelihood(point: Floats, _: Index) -> Floats:
            centre, spread = point[0, 0], np.exp(point[0, 1])
            misfit = (squares - 2 * centre * total + count * centre**2) / (2 * spread**2)
            seen = claims @ log_ndtr((np.log(limit / ages) - centre) / spread)
            return np.array([-count * point[0, 1] - misfit - seen])

        start = np.array([[mean, np.log(sigma)]])
        best = maximise(by_differences(log_likelihood), start, start - 2, start + 2, 1e-6)
        mean, sigma = best.parameters[0, 0], np.exp(best.parameters[0, 1])
    return UsageRate(float(np.exp(mean)), float(sigma))


def usage_table(
    classes: Floats, failures: Floats, fleet: Fleet, rate: UsageRate, warranty: float, limit: float
) -> LifeTable:
    """Return the life table on the usage scale, from failures by class of usage."""
    ends = _class_end(classes)
    starts = np.where(classes > 0, _class_end(classes - 1), 0)
    failed = LifeTable(np.minimum(starts, limit * 0.999), np.minimum(ends, limit), failures)

    started = Fleet(np.clip(fleet.age, 0, warranty), fleet.units).merged()
    rates = rate.median * np.exp(rate.sigma * ndtri(_RATE_QUANTILES))
    used = np.minimum(np.outer(started.age, rates).ravel(), limit)
    top = np.ceil(CLASSES_PER_E_FOLD * np.log(max(used.max(), ends.max())))
    grid = np.unique(np.minimum(np.append(0, _class_end(np.arange(top - 400, top + 1))), limit))
    units = onto(grid, used, np.repeat(started.units / len(rates), len(rates)))
    return exposed(failed, Fleet(grid, units), limit)


def _class_end(classes: Floats) -> Floats:
    return np.exp(classes / CLASSES_PER_E_FOLD).round(7)
