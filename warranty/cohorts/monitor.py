"""A component's alerts, given what its effects show: only what is news is raised, and once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from warranty.clock import Clock
from warranty.cohorts.alerts import CALENDAR, COHORT, STEP, Alert, Comparison, Threshold
from warranty.cohorts.effects.component import ComponentEffects
from warranty.cohorts.effects.expected import Effects
from warranty.cohorts.effects.findings import chances, season_of
from warranty.exposure.at_risk import AtRisk, ages_of
from warranty.life.fit import Fit
from warranty.life.table import Floats
from warranty.study.cells import ClaimCells

# What is likelier than this is allowed for, though it may not be sure enough to name.
_LIKELY = 0.5
# A trend is the running median of a build period and this many on either side.
_TREND_REACH = 3


@dataclass(frozen=True)
class Monitor:
    """Watches the components of one product that have the same cover."""

    at_risk: AtRisk
    clock: Clock
    threshold: Threshold
    kinds: tuple[str, ...]

    def period_by_period(self, cells: ClaimCells) -> list[Alert]:
        """Return the textbook alerts: every period that stands out, whatever the reason."""
        failures = self.at_risk.sum_of(cells, cells.failures)
        return self._comparison.alerts(failures, self.threshold, self.kinds)

    def alerts(
        self, cells: ClaimCells, effects: ComponentEffects | None, fit: Fit | None
    ) -> list[Alert]:
        """Return each step for the worse, and the runs of periods that no effect explains."""
        failures, comparison = self.at_risk.sum_of(cells, cells.failures), self._comparison
        if effects is None:
            return comparison.joined(self.period_by_period(cells), failures, np.ones_like(failures))
        chance = chances(effects.first_failures.fitted)
        known = self._season_and_trend(effects.first_failures, chance)
        steps, usual = self._steps(effects, failures, known)
        # A trend is itself estimated, and leaves a little noise behind.
        is_noisy = {
            COHORT: max(chance["lots"], chance["trend"], chance["step"]) > _LIKELY,
            CALENDAR: chance["spell"] > _LIKELY,
        }
        noisy = [kind for kind in self.kinds if is_noisy[kind]]
        if chance["lots"] > _LIKELY and CALENDAR in self.kinds:
            # A calendar period is also high when the worse lots are at their worst ages.
            by_lot = usual * self._lots(effects.first_failures, chance)
            found = comparison.alerts(failures, self.threshold, [COHORT], usual, noisy)
            found += comparison.alerts(failures, self.threshold, [CALENDAR], by_lot, noisy)
        else:
            allowed = None if (usual == 1).all() else usual
            found = comparison.alerts(failures, self.threshold, self.kinds, allowed, noisy)
        if fit and CALENDAR in self.kinds:
            raised = {each.first for each in found if each.kind == CALENDAR}
            surges = comparison.surges(failures, self._hazards(fit), self.threshold)
            found += [each for each in surges if each.first not in raised]
        found = comparison.joined(found, failures, usual)
        for step in steps:
            # A step's date is an estimate. Bad builds that lead up to it are its beginning.
            leading = [a for a in found if a.kind == COHORT and a.last == step.first - 1]
            if leading:
                found.remove(leading[0])
                step = comparison.as_one(STEP, (leading[0].first, step.last), failures, known)
            found.append(step)
        return found

    @cached_property
    def _comparison(self) -> Comparison:
        return Comparison(self.at_risk, self.clock.last_period)

    def _season_and_trend(self, effects: Effects, chance: dict[str, float]) -> Floats:
        """Return factors on the grid for what is likely, and no news."""
        periods, factors = effects.grid.periods, np.ones(self.at_risk.units.shape)
        if chance["season"] > _LIKELY:
            period = np.minimum(periods.of_cells(self.at_risk.calendar), periods.past - 1)
            factors *= season_of(effects)[period]
        if chance["trend"] > _LIKELY:
            factors *= _trend_of(effects)[periods.of_cells(self.at_risk.built), None]
        return factors

    def _lots(self, effects: Effects, chance: dict[str, float]) -> Floats:
        """Return each row's build factor, beyond any trend."""
        factors = effects.build.best[:-1]
        if chance["trend"] > _LIKELY:
            factors = factors / _trend_of(effects)
        return factors[effects.grid.periods.of_cells(self.at_risk.built), None]

    def _steps(
        self, effects: ComponentEffects, failures: Floats, usual: Floats
    ) -> tuple[list[Alert], Floats]:
        """Return the steps for the worse, and the usual factors with all steps among them."""
        first_cells, found = effects.first_failures.grid.periods.first_cells, []
        steps = [each for each in effects.findings if each.kind == "step" and each.is_clear]
        for step in sorted(steps, key=lambda each: each.period or 0):
            since = int(first_cells[step.period])
            periods = since, int(self.at_risk.built.max())
            alert = self._comparison.as_one(STEP, periods, failures, usual)
            if step.factor > 1 and self.threshold.is_passed_by(alert):
                found.append(alert)
            usual = usual * self._step_by_age(failures, usual, since, step.factor)
        return found, usual

    def _step_by_age(self, failures: Floats, usual: Floats, since: int, factor: float) -> Floats:
        """Return factors on the grid that make the units built since a step like the others.

        A step may be larger at some ages. One claim at each age is shared as the whole step has it.
        """
        is_since = self.at_risk.built >= since
        exposed = self.at_risk.watched * usual
        after, before = (exposed[rows].sum(axis=0) + 1e-9 for rows in (is_since, ~is_since))
        odds = factor * after / before
        failed_after = failures[is_since].sum(axis=0) + odds / (1 + odds)
        failed_before = failures[~is_since].sum(axis=0) + 1 / (1 + odds)
        return np.where(is_since[:, None], failed_after / after / (failed_before / before), 1)

    def _hazards(self, fit: Fit) -> Floats:
        """Return a fit's mean hazard in each whole period of age."""
        since, until = np.maximum(ages_of(np.arange(self.at_risk.units.shape[1]), self.clock), 0)
        curve = fit.curve()
        return (curve.cumulative_hazard(until) - curve.cumulative_hazard(since)) / (until - since)


def _trend_of(effects: Effects) -> Floats:
    built, trend = np.flatnonzero(effects.grid.units_built), np.ones(effects.grid.builds)
    padded = np.pad(effects.build.best[built], _TREND_REACH, mode="edge")
    trend[built] = np.median(sliding_window_view(padded, 2 * _TREND_REACH + 1), axis=1)
    return trend
