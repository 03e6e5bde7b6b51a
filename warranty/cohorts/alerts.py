"""Find build periods and calendar periods with more failures than the others predict.

In the manner of Wu and Meeker (2002), a period is compared with the rest at the same ages, so
no life model is assumed. Given each age's failures, a period's share of them is binomial.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betainc, chdtri, stdtr

from warranty.exposure.at_risk import AtRisk
from warranty.life.table import Floats

COHORT, CALENDAR, STEP, TARGET = "cohort", "calendar", "step", "target"
KINDS = (COHORT, CALENDAR)
MIN_FAILURES = 3
# An age counts where the other periods have at least this share of the period's own exposure.
_FAIR_REFERENCE = 0.1
# Where no other cohort can be compared, a calendar period is held against those before it.
_FEWEST_BEFORE, _MOST_BEFORE = 3, 6
# The spread of log rates between periods is one of these. It takes this many periods to tell.
_SPREADS = np.linspace(0.1, 2, 77)
_FEWEST_FOR_SPREAD = 8
# A median of squares tells a spread as well as a mean would from this share of the periods.
_MEDIAN_EFFICIENCY = 0.37


@dataclass(frozen=True)
class Alert:
    """A run of periods with too many first failures. Periods are those of the product's cells."""

    kind: str
    first: int
    last: int
    observed: float
    expected: float
    p_value: float
    # The first failures still to come beyond the usual ones; NaN until `excess` has added it.
    excess_to_come: float = np.nan
    per_1000: float = np.nan  # For a target: the claims that these builds reach at its age.

    @property
    def excess(self) -> float:
        return self.observed - self.expected

    @property
    def ratio(self) -> float:
        return self.observed / max(self.expected, 0.5)

    def followed_by(self, later: "Alert") -> "Alert":
        return replace(
            self,
            last=later.last,
            observed=self.observed + later.observed,
            expected=self.expected + later.expected,
            p_value=min(self.p_value, later.p_value),
        )


@dataclass(frozen=True)
class Threshold:
    level: float
    min_ratio: float

    def is_passed_by(self, alert: Alert) -> bool:
        return alert.p_value < self.level and alert.observed >= self.min_ratio * alert.expected


@dataclass(frozen=True)
class _Tests:
    """Each period's failures, at the ages where it can be compared."""

    observed: Floats
    expected: Floats
    p_values: Floats

    @classmethod
    def binomial(cls, observed: Floats, expected: Floats, trials: Floats, mean: Floats) -> "_Tests":
        high = np.flatnonzero((observed > mean) & (observed >= MIN_FAILURES))
        p_values = np.ones(len(observed))
        # One binomial at the mean chance has heavier tails than the true sum of binomials.
        others = (trials - observed)[high]
        p_values[high] = betainc(observed[high], others + 1, mean[high] / trials[high])
        return cls(observed, expected, p_values)

    def beyond_noise(self) -> "_Tests":
        """Also hold each period against the spread of all, which a few bad ones do not move."""
        is_telling = self.expected >= 1
        if is_telling.sum() < _FEWEST_FOR_SPREAD:
            return self
        by_chance = 1 / (self.expected + 0.5)
        strayed = np.log((self.observed + 0.5) * by_chance)
        strayed -= np.median(strayed[is_telling])
        squares = strayed**2 / (_SPREADS[:, None] ** 2 + by_chance)
        misfits = np.abs(np.median(squares[:, is_telling], axis=1) - chdtri(1, 0.5))
        between = _SPREADS[misfits.argmin()] ** 2
        # Only the spread is estimated, so the degrees of freedom are Satterthwaite's.
        freedom = _MEDIAN_EFFICIENCY * is_telling.sum() * (1 + by_chance / between) ** 2
        p_values = stdtr(freedom, -strayed / np.sqrt(between + by_chance))
        return _Tests(self.observed, self.expected, np.maximum(self.p_values, p_values))

    def alerts(self, kind: str, first_period: int, threshold: Threshold) -> list[Alert]:
        significant = np.flatnonzero(self.p_values < threshold.level).tolist()
        found = (self.alert(n, kind, first_period + n, first_period + n) for n in significant)
        return [each for each in found if threshold.is_passed_by(each)]

    def alert(self, row: int, kind: str, first: int, last: int) -> Alert:
        figures = self.observed[row], self.expected[row], self.p_values[row]
        return Alert(kind, first, last, *map(float, figures))


class Comparison:
    """One product's exposure, by build period and by calendar period at each age."""

    def __init__(self, at_risk: AtRisk, last: int) -> None:
        self._first = int(at_risk.built.min(initial=last))
        self._periods = max(last - self._first + 1, at_risk.units.shape[1])
        self._is_cell = at_risk.calendar <= last
        self._exposure = at_risk.watched[self._is_cell]
        row, self._age = np.nonzero(self._is_cell)
        self._period = {
            COHORT: at_risk.built[row] - self._first,
            CALENDAR: np.maximum(at_risk.calendar[self._is_cell] - self._first, 0),
        }
        self._place = {kind: at * self._periods + self._age for kind, at in self._period.items()}
        self._plain_odds = {kind: self._odds(kind, self._exposure) for kind in KINDS}

    def alerts(
        self,
        failures: Floats,
        threshold: Threshold,
        kinds: Sequence[str] = KINDS,
        usual: Floats | None = None,
        noisy: Collection[str] = (),
    ) -> list[Alert]:
        """Return one component's alerts, most significant first, from its failures on the grid.

        Each alert's cells are set aside before the next is sought, so that a bad build period
        neither hides another nor shows up again as a run of bad calendar periods.

        Args:
            usual: Factors on the grid that are known, and no news, such as a season.
            noisy: The kinds whose periods differ at random by more than chance.
        """
        counts, exposure, odds = failures[self._is_cell], self._exposure, self._plain_odds
        if usual is not None:
            exposure = exposure * usual[self._is_cell]
            odds = {kind: self._odds(kind, exposure) for kind in kinds}
        found: list[Alert] = []
        while True:
            candidates = []
            for kind in kinds:
                tests = _compared(self._by_period_and_age(kind, counts), odds[kind])
                if kind in noisy and (tests.p_values < threshold.level).any():
                    tests = tests.beyond_noise()
                candidates += tests.alerts(kind, self._first, threshold)
            if not candidates:
                return found
            # The excess breaks the tie between p-values too small for floating point.
            alert = min(candidates, key=lambda each: (each.p_value, -each.excess))
            found.append(alert)
            kept = ~self._is_within(alert.kind, alert.first, alert.last)
            counts, exposure = counts * kept, exposure * kept
            odds = {kind: self._odds(kind, exposure) for kind in kinds}

    def as_one(
        self,
        kind: str,
        periods: tuple[int, int],
        failures: Floats,
        usual: Floats,
        set_aside: Sequence[Alert] = (),
    ) -> Alert:
        """Compare the periods from a first to a last with all others, significant or not."""
        is_outside = ~self._is_within(kind, *periods)
        counts, exposure = failures[self._is_cell], self._exposure * usual[self._is_cell]
        for alert in set_aside:
            kept = ~(is_outside & self._is_within(alert.kind, alert.first, alert.last))
            counts, exposure = counts * kept, exposure * kept
        place = is_outside * self._periods + self._age
        failed, exposed = (
            np.bincount(place, values, 2 * self._periods).reshape(2, -1).astype(float)
            for values in (counts, exposure)
        )
        return _compared(failed, _odds_of(exposed)).alert(0, kind, *periods)

    def joined(self, alerts: Sequence[Alert], failures: Floats, usual: Floats) -> list[Alert]:
        """Make one alert of neighbours, and of two with only high periods between them."""
        runs: list[Alert] = []
        for alert in sorted(alerts, key=lambda each: (each.kind, each.first)):
            if not runs or runs[-1].kind != alert.kind:
                runs.append(alert)
                continue
            before = runs[-1]
            between = before.last + 1, alert.first - 1
            gap = self.as_one(alert.kind, between, failures, usual, alerts)
            # High is nearer, in logs, to the weaker of the two than to the usual rate.
            is_high = gap.observed > gap.expected * np.sqrt(min(before.ratio, alert.ratio))
            if not is_high and self._has_exposure(alert.kind, *between):
                runs.append(alert)
                continue
            summed = before.followed_by(alert)
            whole = self.as_one(alert.kind, (before.first, alert.last), failures, usual, alerts)
            # Together they may be left with no other periods of the same ages.
            runs[-1] = whole if whole.excess >= summed.excess / 2 else summed
        return runs

    def surges(self, failures: Floats, hazards: Floats, threshold: Threshold) -> list[Alert]:
        """Test the calendar periods whose units are mostly at ages that no others have reached.

        Each is held against the periods just before it, allowing for the `hazards` by age.
        """
        exposed = self._by_period_and_age(CALENDAR, self._exposure)
        compared = (exposed * self._plain_odds[CALENDAR][0]).sum(axis=1)
        is_alone = compared < exposed.sum(axis=1) / 2
        is_alone &= np.cumsum(exposed.any(axis=1)) > _FEWEST_BEFORE
        if not is_alone.any():
            return []
        period = self._period[CALENDAR]
        observed = np.bincount(period, failures[self._is_cell], self._periods)
        weight = np.bincount(period, self._exposure * hazards[self._age], self._periods)
        window = np.append(0, np.ones(_MOST_BEFORE))
        failed_before, weight_before = (
            np.convolve(values, window)[: self._periods] for values in (observed, weight)
        )
        is_alone &= weight_before > 0
        odds = np.divide(weight, weight_before, np.zeros(self._periods), where=is_alone)
        observed = observed * is_alone
        trials = observed + failed_before
        tests = _Tests.binomial(observed, odds * failed_before, trials, trials * odds / (1 + odds))
        return tests.beyond_noise().alerts(CALENDAR, self._first, threshold)

    def _is_within(self, kind: str, first: int, last: int) -> Floats:
        period = self._first + self._period[CALENDAR if kind == CALENDAR else COHORT]
        return (first <= period) & (period <= last)

    def _has_exposure(self, kind: str, first: int, last: int) -> bool:
        return bool(self._exposure[self._is_within(kind, first, last)].any())

    def _by_period_and_age(self, kind: str, values: Floats) -> Floats:
        return np.bincount(self._place[kind], values, self._periods**2).reshape(self._periods, -1)

    def _odds(self, kind: str, exposure: Floats) -> Floats:
        return _odds_of(self._by_period_and_age(kind, exposure).astype(float))


def _odds_of(exposed: Floats) -> Floats:
    """Return whether each period counts at each age, and its odds and chance of a failure."""
    elsewhere = exposed.sum(axis=0) - exposed
    counted = (exposed > 0) & (elsewhere > _FAIR_REFERENCE * exposed)
    odds = np.divide(exposed, elsewhere, np.zeros_like(exposed), where=counted)
    return np.array([counted, odds, odds / (1 + odds)])


def _compared(failed: Floats, shares: Floats) -> _Tests:
    counted, odds, chance = shares
    all_failed = failed.sum(axis=0)
    observed, expected = np.vecdot(failed, counted), np.vecdot(odds, all_failed - failed)
    return _Tests.binomial(observed, expected, counted @ all_failed, chance @ all_failed)
