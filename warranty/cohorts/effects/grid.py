"""A product's units over time, past and future: the cells that effects are fitted to.

A row is a *line*: the units of one build period that start in one period. A column is a *span*
of time. A past span is a period; future ones are also cut where a forecast step ends.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warranty.cohorts.effects.periods import Periods
from warranty.exposure.fleet import Coverage
from warranty.life.optimise import Index
from warranty.life.table import Floats

# What a line's units are: built, and sold or not; planned; or the one unit built next.
SOLD, UNSOLD, PLANNED, NEXT = range(4)
# Where nothing is seen, each span or class of age is this many times as long as the one before.
_GROWTH = 1.15
# A claim that must move keeps its build period first, then its period of failure, then its start.
_KEEPING_ORDER = np.array([1e6, 1, 1e3])
_LEAST_REACH = 120  # Periods past the oldest age seen, that classes of age cover.


@dataclass(frozen=True)
class Units:
    """Groups of like units."""

    role: Index
    build: Index  # The period.
    age: Floats  # At time 0; negative before they start.
    until: Floats  # The age at which their warranty ends, or they are removed.
    count: Floats

    @classmethod
    def joined(cls, groups: Sequence["Units"]) -> "Units":
        columns = zip(*(vars(group).values() for group in groups), strict=True)
        return cls(*(np.concatenate(column) for column in columns))

    def merged(self, periods: Periods) -> "Units":
        """Return one group, at their mean age, for the like units that start in one period."""
        keys = np.column_stack([self.role, self.build, periods.of_times(-self.age), self.until])
        keys, group = np.unique(keys, axis=0, return_inverse=True)
        count = np.bincount(group, self.count)
        age = np.bincount(group, self.count * self.age) / count
        return Units(keys[:, 0].astype(int), keys[:, 1].astype(int), age, keys[:, 3], count)


@dataclass(frozen=True)
class Reporting:
    """Which failures are among the claims."""

    delays: Floats  # Times from failure to report,
    shares: Floats  # and the share of each.
    since: float = -np.inf  # The time from which the claims cover failures.


@dataclass(frozen=True, eq=False)
class Grid:
    periods: Periods
    reporting: Reporting
    steps: Floats  # When each step of the forecast ends.
    # For each line.
    role: Index
    build: Index
    start: Index
    units: Floats
    age_now: Floats
    # For each span, and one more edge.
    edges: Floats
    period: Index
    # For each line and span: the units under cover, and where their ages lie among `ages`.
    present: Floats
    # Those units, each counted by the share of the span's ages that it is covered for.
    exposed: Floats
    age_from: Index
    age_to: Index
    ages: Floats
    longest_cover: float

    @classmethod
    def of(
        cls,
        periods: Periods,
        units: Units,
        reporting: Reporting,
        steps: Floats,
        covered: Coverage | None,
    ) -> "Grid":
        """Lay out the units up to the end of their cover, or of the forecast's `steps`."""
        keys = np.column_stack([units.role, units.build, periods.of_times(-units.age)])
        keys, line = np.unique(keys, axis=0, return_inverse=True)
        count = np.bincount(line, units.count)
        age_now = np.bincount(line, units.count * units.age) / count
        cover_ends = units.until - age_now[line]
        edges = _span_edges(periods, steps, cover_ends[np.isfinite(cover_ends)].max(initial=0))

        reached = np.maximum(age_now[:, None] + edges, 0)
        last_age, present, time = np.zeros(len(keys)), *np.zeros((2, len(keys), len(edges) - 1))
        np.maximum.at(last_age, line, units.until)
        lived = np.diff(np.minimum(reached[line], units.until[:, None]))
        np.add.at(present, line, units.count[:, None] * (lived > 1e-7))
        np.add.at(time, line, units.count[:, None] * lived)
        reached = np.minimum(reached, last_age[:, None]).round(7)
        exposed = np.where(present > 0, time / np.maximum(np.diff(reached), 1e-7), 0)
        if covered:
            middles = (reached[:, 1:] + reached[:, :-1]) / 2
            share = covered(middles.ravel()).reshape(middles.shape)
            present, exposed = present * share, exposed * share
        ages, place = np.unique(reached, return_inverse=True)
        role, build, start = keys.T
        return cls(
            periods=periods,
            reporting=reporting,
            steps=steps,
            role=role,
            build=build,
            start=start,
            units=count,
            age_now=age_now,
            edges=edges,
            period=periods.of_times((edges[1:] + edges[:-1]) / 2),
            present=present,
            exposed=exposed,
            age_from=place[:, :-1],
            age_to=place[:, 1:],
            ages=ages,
            longest_cover=float(units.until[units.role <= UNSOLD].max()),
        )

    @property
    def is_built(self) -> Floats:
        return self.role <= UNSOLD

    @cached_property
    def units_built(self) -> Floats:
        """In each period that production spans. Units yet to be built have the next period."""
        return np.bincount(self.build[self.is_built], self.units[self.is_built])

    @property
    def builds(self) -> int:
        return len(self.units_built)

    @property
    def effective_starts(self) -> float:
        """How many periods the units started in, were each to hold as many."""
        started = np.bincount(self.start[self.role == SOLD], self.units[self.role == SOLD])
        return float(started.sum() ** 2 / (started @ started))

    def _reported_by(self, times: Floats) -> Floats:
        """Return the share of each span's failures that is reported by each time."""
        waited = np.subtract.outer(times, self.reporting.delays)
        passed = (waited - self.edges[:-1, None, None]) / np.diff(self.edges)[:, None, None]
        return np.clip(passed, 0, 1) @ self.reporting.shares

    @cached_property
    def times(self) -> Floats:
        """The times that claims are forecast for: the steps' ends, later edges, and infinity."""
        return np.concatenate(
            [self.steps, self.edges[self.edges > self.steps[-1] + 1e-6], [np.inf]]
        )

    @cached_property
    def to_come(self) -> Floats:
        """The share of each span's failures that is reported from now until each of the times."""
        shares = self._reported_by(self.times) - self._reported_by(np.zeros(1))
        return np.where(shares > 1e-12, shares, 0)

    @property
    def in_all(self) -> Floats:
        """The share of each span's failures that has yet to be reported."""
        return self.to_come[:, -1]

    @cached_property
    def seen(self) -> Floats:
        """The share of each span's failures that is among the claims."""
        recorded = np.clip((self.edges[1:] - self.reporting.since) / np.diff(self.edges), 0, 1)
        return recorded * self._reported_by(np.zeros(1))[:, 0]

    @cached_property
    def cells(self) -> tuple[Index, Index]:
        """The line and span of each cell that can have claims."""
        line, span = np.nonzero(self.exposed * self.seen > 1e-9)
        return line, span

    @cached_property
    def age_classes(self) -> "AgeClasses":
        line, span = self.cells
        sold = self.role == SOLD
        first_ages = self.age_now[sold] + self.periods.edges[self.start[sold] + 1]
        phase = float(np.average(first_ages, weights=self.units[sold])) / self.periods.length
        return AgeClasses.of(int((span - self.start[line]).max()), phase, self.periods.length)

    @property
    def has_seen_expiry(self) -> bool:
        """Say whether the oldest units seen have reached the end of their cover."""
        line, _ = self.cells
        return bool(self.age_now[line].max() >= self.longest_cover)

    @cached_property
    def age_class(self) -> Index:
        """Of each line in each span."""
        return self.age_classes.of_periods(self.period - self.start[:, None])

    def claims_in_cells(self, build: Index, start: Index, period: Index, claims: Floats) -> Floats:
        """Return the claims of each cell. One that fits no cell goes to the nearest."""
        line, span = self.cells
        own = np.array([self.build[line], self.start[line], span])
        given = np.array([build, start, period])
        size = (max(own.max(), given.max(initial=0)) + 1,) * 3
        keys, wanted = (np.asarray(np.ravel_multi_index(each, size)) for each in (own, given))
        order = np.argsort(keys, kind="stable")
        cell = order[np.minimum(np.searchsorted(keys, wanted, sorter=order), len(keys) - 1)]
        for stray in np.flatnonzero(keys[cell] != wanted):
            cell[stray] = np.argmin(_KEEPING_ORDER @ np.abs(own - given[:, stray, None]))
        return np.bincount(cell, claims, len(keys)).astype(float)

    def hazards(self, cumulative_hazard: Floats) -> Floats:
        """Return the hazard of each line in each span, from the cumulative one at `ages`."""
        return np.maximum(cumulative_hazard[self.age_to] - cumulative_hazard[self.age_from], 0)


@dataclass(frozen=True, eq=False)
class AgeClasses:
    """One class for each age in whole periods that has been seen, and then ever wider ones."""

    firsts: Index  # The first whole age of each.
    edges: Floats  # The exact ages at which each begins, and the last ends.
    seen: int

    @classmethod
    def of(cls, oldest: int, phase: float, length: float) -> "AgeClasses":
        """`phase` is the units' usual age, in periods, when their first period ends."""
        # Where units start as a period ends, that period is no class of its own.
        second = 1 if phase > 0.1 else 2
        furthest = max(4 * oldest, _LEAST_REACH)
        widths = _GROWTH ** np.arange(np.log(furthest * (_GROWTH - 1)) / np.log(_GROWTH))
        later = oldest + 1 + np.append(0, np.cumsum(widths.astype(int)))
        firsts = np.unique([0, *range(second, oldest + 1), *later[later >= second]])
        edges = np.append(0, (firsts[1:] - 1 + phase) * length)
        return cls(firsts[:-1], edges, int(np.searchsorted(firsts, oldest, side="right")))

    def of_periods(self, whole_ages: Index) -> Index:
        return np.maximum(np.searchsorted(self.firsts, whole_ages, side="right") - 1, 0)

    @cached_property
    def log_ages(self) -> Floats:
        """The mean log age within each class."""
        integral = self.edges * (np.log(np.maximum(self.edges, 1e-300)) - 1)
        return np.diff(integral) / np.diff(self.edges)


def _span_edges(periods: Periods, steps: Floats, cover_end: float) -> Floats:
    end = max(cover_end, steps[-1])
    edges = periods.edges[: np.searchsorted(periods.edges, end) + 1]
    further = np.log(max(end / edges[-1], 1)) / np.log(_GROWTH)
    later = edges[-1] * _GROWTH ** np.arange(1, np.ceil(further) + 1)
    return np.unique(np.concatenate([edges, [0], steps, later]).round(7))
