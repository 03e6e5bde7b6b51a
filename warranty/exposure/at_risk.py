"""A product's units at risk in whole periods: what cohorts and calendar periods are compared on."""

from dataclasses import dataclass

import numpy as np

from warranty.clock import Clock
from warranty.exposure.fleet import Coverage
from warranty.exposure.waits import NO_WAIT
from warranty.life.table import Floats
from warranty.study.cells import NEVER, ClaimCells, Integers, UnitCells


@dataclass(frozen=True, eq=False)
class AtRisk:
    """A row for each pair of build and start period, in that order; a column for each age.

    Ages are whole periods, so the column `a` of a row is the calendar period `start + a`.
    """

    built: Integers
    start: Integers
    # The units in service and under cover, failed or not, times the share of the period for which
    # they are: a half in the period that they start in.
    units: Floats
    # The share of the failures of that calendar period that the claims show by now.
    seen: Floats

    @property
    def watched(self) -> Floats:
        return self.units * self.seen

    @property
    def calendar(self) -> Integers:
        return self.start[:, None] + np.arange(self.units.shape[1])

    def position_of(self, claims: ClaimCells) -> Integers:
        """Return each claim cell's place in the flattened grid; -1 where it has no units."""
        rows, ages = self.units.shape
        if not rows:
            return np.full(len(claims), -1)
        keys, own = _keys(self.built, self.start), _keys(claims.built, claims.start)
        row = np.minimum(np.searchsorted(keys, own), rows - 1)
        return np.where((keys[row] == own) & (claims.age < ages), row * ages + claims.age, -1)

    def sum_of(self, claims: ClaimCells, amounts: Floats) -> Floats:
        """Return an amount of each claim cell, such as `claims.failures`, summed on this grid."""
        position = self.position_of(claims)
        found = position >= 0
        summed = np.bincount(position[found], amounts[found], self.units.size)
        return summed.reshape(self.units.shape).astype(float)


def units_at_risk(
    cells: UnitCells,
    clock: Clock,
    lag: Floats = NO_WAIT,
    delay: Floats = NO_WAIT,
    covered: Coverage | None = None,
    periods_ahead: int = 0,
) -> AtRisk:
    """Lay the units that have started out by age, up to some periods past the as-of day.

    Args:
        lag: The shares that wait 0, 1, 2 ... steps between a cell's start and their service.
        delay: Likewise between a failure and its report.
        covered: The share that a usage limit still covers, by age in service.
    """
    cells = cells.where((cells.start != NEVER) & (cells.units > 0))
    _, first, row = np.unique(
        _keys(cells.built, cells.start), return_index=True, return_inverse=True
    )
    built, start = cells.built[first], cells.start[first]
    ages = np.arange(clock.last_period + periods_ahead - start.min(initial=clock.last_period) + 1)

    units = np.zeros((len(first), len(ages)))
    for cover in np.unique(cells.cover):
        alike = cells.cover == cover
        staying = _staying(cells.where(alike), row[alike], units.shape, clock)
        units += staying * _in_cover(ages, cover, clock, lag, covered)

    earliest = start.min(initial=clock.last_period)
    seen = _seen(np.arange(earliest, earliest + 2 * len(ages)), clock, delay)
    return AtRisk(built, start, units, seen[(start - earliest)[:, None] + ages])


def ages_of(periods: Integers, clock: Clock) -> tuple[Floats, Floats]:
    """Return the interval of age that each whole-period age stands for. The first starts below 0
    under `midpoint`, as units then enter all through their period."""
    length = clock.length(clock.period_kind)
    ends = periods + 0.5 if clock.is_midpoint else np.maximum(periods, 1)
    return (ends - 1) * length, ends * length


def _keys(built: Integers, start: Integers) -> Integers:
    return built.astype(np.int64) * 2**32 + start


def _staying(cells: UnitCells, row: Integers, shape: tuple[int, ...], clock: Clock) -> Floats:
    """Return the units that have not been removed, by row and age."""
    rows, ages = shape
    removed_at = np.clip(cells.removed.astype(np.int64) - cells.start, 0, ages)
    leaving = np.bincount(row * (ages + 1) + removed_at, cells.units, rows * (ages + 1))
    leaving = leaving.reshape(rows, ages + 1)
    at_start = leaving[:, ::-1].cumsum(axis=1)[:, ::-1]
    # Under `midpoint` they leave in the middle of their period; otherwise at its end.
    return (at_start - leaving / 2 if clock.is_midpoint else at_start)[:, :ages]


def _in_cover(
    ages: Integers, cover: float, clock: Clock, lag: Floats, covered: Coverage | None
) -> Floats:
    """Return the share of each period of age that a unit spends in service and under cover."""
    waited = clock.length(clock.step) * np.arange(len(lag))
    first, last = (np.clip(edge[:, None] - waited, 0, cover) for edge in ages_of(ages, clock))
    shares = (last - first) / clock.length(clock.period_kind)
    if covered:
        shares *= covered((first + last) / 2)
    return shares @ lag


def _seen(periods: Integers, clock: Clock, delay: Floats) -> Floats:
    """Return the share of each calendar period's failures that the claims show."""
    reported, last_step = np.cumsum(delay), clock.period(clock.as_of, clock.step)
    seen = np.zeros(len(periods))
    for number, period in enumerate(periods[periods <= clock.last_period].tolist()):
        first, end = (
            clock.period(clock.first_day(each, clock.period_kind), clock.step)
            for each in (period, period + 1)
        )
        steps = range(first, min(end, last_step + 1))
        seen[number] = sum(
            clock.share_watched(step, clock.step) * reported[min(last_step - step, len(delay) - 1)]
            for step in steps
        ) / (end - first)
    return seen
