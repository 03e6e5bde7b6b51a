"""How fast units are used: who is still under a usage limit, and life on the usage scale."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.special import log_ndtr, ndtr, ndtri

from warranty.exposure.estimated import Watch, estimated_table
from warranty.exposure.fleet import PLACES, Fleet
from warranty.life.regroup import onto
from warranty.life.table import Floats, LifeTable

# Usage is grouped in classes that end at exp(n / CLASSES_PER_E_FOLD), as in core.usage_failures.
CLASSES_PER_E_FOLD = 50
# Running units are put on this many classes, which reach down to 1 / 3,000 of the most usage.
_RUNNING_CLASSES = 400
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
    age: Floats, claims: Floats, log_rates: Floats, squared_log_rates: Floats, limit: float
) -> UsageRate:
    """Estimate the rate from failed units, given their sums by age.

    A unit that fails past the limit makes no claim, so each age's rates are cut off at
    `limit / age`; the likelihood allows for that.
    """
    count, total, squares = claims.sum(), log_rates.sum(), squared_log_rates.sum()
    mean = total / count
    log_sigma = np.log(max(squares / count - mean**2, 1e-4)) / 2

    def misfit(point: Floats) -> float:
        """Return the negative log-likelihood for each claim."""
        centre, spread = point[0], np.exp(point[1])
        deviations = (squares - 2 * centre * total + count * centre**2) / (2 * spread**2)
        seen = claims @ log_ndtr((np.log(limit / age) - centre) / spread)
        return float(point[1] + (deviations + seen) / count)

    if np.isfinite(limit):
        start = np.array([mean, log_sigma])
        mean, log_sigma = minimize(misfit, start, bounds=Bounds(start - 2, start + 2), tol=1e-12).x
    return UsageRate(float(np.exp(mean)), float(np.exp(log_sigma)))


def usage_table(
    classes: Floats, failures: Floats, watch: Watch, rate: UsageRate, limit: float
) -> LifeTable:
    """Return the life table on the usage scale, from failures by class of usage.

    Failures at no usage, of class minus infinity, lie between 0 and 1, or the least usage seen.
    """
    is_unused = np.isinf(classes)
    classes = np.where(is_unused, classes[~is_unused].min(initial=0), classes)
    ends = _class_end(classes)
    starts = np.where(is_unused, 0, _class_end(classes - 1))
    failed = LifeTable(np.minimum(starts, limit * 0.999), np.minimum(ends, limit), failures)

    rates = rate.median * np.exp(rate.sigma * ndtri(_RATE_QUANTILES))
    most = min(watch.ends.covered_age.max(initial=0) * rates[-1], limit)
    top = np.ceil(CLASSES_PER_E_FOLD * np.log(max(most, ends.max())))
    class_ends = _class_end(np.arange(top - _RUNNING_CLASSES, top + 1))
    grid = np.unique(np.minimum(np.append(0, class_ends), limit))

    def by_usage(fleet: Fleet) -> Fleet:
        by_age = Fleet(fleet.covered_age, fleet.units).merged()
        used = np.minimum(np.outer(by_age.age, rates).ravel(), limit)
        units = onto(grid, used, np.repeat(by_age.units / len(rates), len(rates)))
        return Fleet(grid, units).merged()

    return estimated_table(failed, Watch(by_usage(watch.ends), by_usage(watch.begins)))


def _class_end(classes: Floats) -> Floats:
    return np.exp(classes / CLASSES_PER_E_FOLD).round(PLACES)
