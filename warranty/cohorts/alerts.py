"""Find build periods and calendar periods with more failures than the others predict.

In the manner of Wu and Meeker (2002), a period is compared with the rest at the same ages, so
no life model is assumed. Given each age's failures, a period's share of them is binomial.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from warranty.exposure.at_risk import AtRisk
from warranty.life.table import Floats

KINDS = ("cohort", "calendar")


@dataclass(frozen=True)
class Alert:
    kind: str
    period: int
    observed: float
    expected: float
    p_value: float


class Grid:
    """One product's exposure, by build period and by calendar period at each age."""

    def __init__(self, at_risk: AtRisk, last: int) -> None:
        self._first = int(at_risk.built.min(initial=last))
        self._periods = max(last - self._first + 1, at_risk.units.shape[1])
        self._is_cell = at_risk.calendar <= last
        self._exposure = at_risk.watched[self._is_cell]
        row, self._age = np.nonzero(self._is_cell)
        self._period = {
            "cohort": at_risk.built[row] - self._first,
            "calendar": np.maximum(at_risk.calendar[self._is_cell] - self._first, 0),
        }
        self._place = {kind: at * self._periods + self._age for kind, at in self._period.items()}
        self._whole = {kind: self._odds(kind, self._exposure) for kind in KINDS}

    def alerts(
        self,
        failures: Floats,
        level: float,
        min_ratio: float,
        kinds: tuple[str, ...] = KINDS,
    ) -> list[Alert]:
        """Return one component's alerts, most significant first, from its failures on the grid.

        Each alert's cells are set aside before the next is sought, so that a bad build period
        neither hides another nor shows up again as a run of bad calendar periods.
        """
        counts = failures[self._is_cell]
        exposure, odds, found = self._exposure, self._whole, list[Alert]()
        while True:
            candidates = [self._most_unusual(kind, counts, odds[kind], min_ratio) for kind in kinds]
            # The excess breaks the tie between p-values too small for floating point.
            alert = min(candidates, key=lambda each: (each.p_value, each.expected - each.observed))
            if alert.p_value >= level:
                return found
            found.append(alert)
            kept = self._period[alert.kind] != alert.period - self._first
            counts, exposure = counts * kept, exposure * kept
            odds = {kind: self._odds(kind, exposure) for kind in kinds}

    def _by_period_and_age(self, kind: str, values: Floats) -> Floats:
        return np.bincount(self._place[kind], values, self._periods**2).reshape(self._periods, -1)

    def _odds(self, kind: str, exposure: Floats) -> Floats:
        """Return whether each period counts at each age, and its odds and chance of a failure."""
        exposed = self._by_period_and_age(kind, exposure).astype(float)
        elsewhere = exposed.sum(axis=0) - exposed
        # An age counts where the period was exposed and the others give a fair reference.
        counted = (exposed > 0) & (elsewhere > exposed / 10)
        odds = np.divide(exposed, elsewhere, np.zeros_like(exposed), where=counted)
        return np.array([counted, odds, odds / (1 + odds)])

    def _most_unusual(self, kind: str, counts: Floats, shares: Floats, min_ratio: float) -> Alert:
        (counted, odds, chance), failed = shares, self._by_period_and_age(kind, counts)
        all_failed = failed.sum(axis=0)
        observed, expected = np.vecdot(failed, counted), np.vecdot(odds, all_failed - failed)
        trials, mean = counted @ all_failed, chance @ all_failed
        high = np.flatnonzero((observed > mean) & (observed >= min_ratio * expected))
        p_values = np.ones(self._periods)
        # One binomial at the mean chance has heavier tails than the true sum of binomials.
        p_values[high] = betainc(
            observed[high], (trials - observed)[high] + 1, mean[high] / trials[high]
        )
        best = np.lexsort((expected - observed, p_values))[0]
        return Alert(kind, int(best) + self._first, observed[best], expected[best], p_values[best])
