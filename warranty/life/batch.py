"""Many life tables as one padded array, and the grouped likelihood that every fit shares.

With cumulative hazard `H`, a unit running at `c` adds `-H(c)` to the log-likelihood, and a
failure in `(a, b]` adds `-H(a) + ln(1 - exp(H(a) - H(b)))`. A unit that came under watch at
age `e` adds `H(e)` too: it is known to have worked until then.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from warranty.life.optimise import Index
from warranty.life.table import Floats, LifeTable

Result = TypeVar("Result")

# An exact failure is an interval this narrow, relative to its age, so that one formula serves
# every row. Over its width, its probability equals the density to about ten digits.
EXACT_HALF_WIDTH = 1e-5
_MAX_ROWS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Batch:
    ages: Floats  # (tables, ages): distinct and ascending, from 0, padded with the oldest.
    # (tables, ages): units last known to be working at that age, less those entering at it.
    survived: Floats
    entered: Floats  # (tables, ages): those that entered late at it.
    start: Index  # (tables, intervals): where in `ages` each failure interval starts,
    end: Index  # where it ends,
    failed: Floats  # and the failures in it.
    constant: Floats  # (tables,): turns the probabilities of exact failures into densities.
    # True where the intervals are just those between neighbouring ages, with failures or without.
    is_grid: bool

    @classmethod
    def of(cls, tables: Sequence[LifeTable]) -> "Batch":
        """Pack tables that each hold at least one failure."""
        packed = [_pack(table) for table in tables]
        ages, survived, entered, start, end, failed, constant = zip(*packed, strict=True)
        batch = cls(
            _padded(ages, repeat_last=True),
            _padded(survived),
            _padded(entered),
            _padded(start, repeat_last=True),
            _padded(end, repeat_last=True),
            _padded(failed),
            np.array(constant),
            is_grid=False,
        )
        is_dense = 1.5 * batch.failed.shape[1] >= batch.ages.shape[1]
        return batch._as_grid() if is_dense and (batch.end - batch.start == 1).all() else batch

    def _as_grid(self) -> "Batch":
        """Lay the failures out by age, so that rises are differences and need no look-up."""
        tables, classes = len(self.ages), self.ages.shape[1] - 1
        cells = self.start + classes * np.arange(tables)[:, None]
        failed = np.bincount(cells.ravel(), self.failed.ravel(), tables * classes)
        start = np.tile(np.arange(classes), (tables, 1))
        return replace(
            self, start=start, end=start + 1, failed=failed.reshape(tables, -1), is_grid=True
        )

    def take(self, tables: Index) -> "Batch":
        return Batch(
            self.ages[tables],
            self.survived[tables],
            self.entered[tables],
            self.start[tables],
            self.end[tables],
            self.failed[tables],
            self.constant[tables],
            self.is_grid,
        )

    def at_risk(self) -> Floats:
        """Return the units under watch just after each age."""
        return self.survived[:, ::-1].cumsum(axis=1)[:, ::-1] + self.entered

    @property
    def oldest(self) -> Floats:
        return self.ages[:, -1]

    def log_ages(self) -> Floats:
        """Return `ln(age / oldest)`, with 0 standing in where the age is 0."""
        return np.log(np.where(self.ages > 0, self.ages / self.ages[:, -1:], 1))

    def across_intervals(self, values: Floats) -> Floats:
        """Return how much values of shape `(..., tables, ages)` rise over each interval."""
        if self.is_grid:
            return values[..., 1:] - values[..., :-1]
        flat = values.reshape(*values.shape[:-2], -1)
        first = np.arange(0, self.ages.size, self.ages.shape[1])[:, None]
        return flat.take(self.end + first, axis=-1) - flat.take(self.start + first, axis=-1)

    def log_likelihood(self, hazard: Floats) -> Floats:
        # An interval without failures may have no rise, and so no logarithm.
        rise = self.across_intervals(hazard) + (self.failed == 0)
        failing = np.vecdot(self.failed, np.log(-np.expm1(-rise)))
        return failing - np.vecdot(self.survived, hazard) + self.constant

    def score(self, curves: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Differentiate the likelihood, given `H` and its derivatives as `(1 + k, tables, ages)`.

        Returns:
            The log-likelihood; its response `(tables, k)` to each of the `k` curves; their
            rises `(k, tables, intervals)`; and the weights that make an information matrix
            of the rises' outer products.
        """
        rises = self.across_intervals(curves)
        rises[0] += self.failed == 0
        odds = 1 / np.expm1(rises[0])
        pull = self.failed * odds
        odds += 1  # Now one over the chance of failing in the interval.
        endured = np.vecdot(curves, self.survived)
        value = self.constant - np.vecdot(self.failed, np.log(odds)) - endured[0]
        return value, (np.vecdot(rises[1:], pull) - endured[1:]).T, rises[1:], pull * odds


def outer_products(rises: Floats, weights: Floats) -> Floats:
    by_table = rises.transpose(1, 0, 2)
    return (by_table * weights[:, None, :]) @ by_table.transpose(0, 2, 1)


def in_batches(
    tables: Sequence[LifeTable], work: Callable[[Batch, list[int]], Sequence[Result]]
) -> list[Result]:
    """Run `work` on batches of like-sized tables and their numbers; keep the tables' order."""
    by_size: dict[int, list[int]] = defaultdict(list)
    for number, table in enumerate(tables):
        by_size[max(len(table.count), 255).bit_length()].append(number)
    results: dict[int, Result] = {}
    for bits, numbers in by_size.items():
        at_once = max(_MAX_ROWS_AT_ONCE >> bits, 1)
        for first in range(0, len(numbers), at_once):
            some = numbers[first : first + at_once]
            batch = Batch.of([tables[n] for n in some])
            results.update(zip(some, work(batch, some), strict=True))
    return [results[number] for number in range(len(tables))]


def _pack(table: LifeTable) -> tuple[Floats, Floats, Floats, Index, Index, Floats, float]:
    failed, rows = table.failed, len(table.count)
    margin = (table.age_from == table.age_to) * table.age_from * EXACT_HALF_WIDTH
    bounds = np.concatenate([table.age_from - margin, (table.age_to + margin)[failed], [0]])
    is_late = table.entry > 0
    # A failure on entering is watched from the start of its narrow interval.
    entries = np.minimum(table.entry, bounds[:rows])[is_late]
    ages = np.unique(np.append(bounds, entries))
    position = np.searchsorted(ages, bounds)
    entered = np.bincount(np.searchsorted(ages, entries), table.count[is_late], len(ages))
    exact = margin > 0
    return (
        ages,
        np.bincount(position[:rows], table.count, len(ages)).astype(float) - entered,
        entered.astype(float),
        position[:rows][failed],
        position[rows:-1],
        table.count[failed],
        -float(table.count[exact] @ np.log(2 * margin[exact])),
    )


def _padded(rows: Sequence[np.ndarray], repeat_last: bool = False) -> np.ndarray:
    padded = np.zeros((len(rows), max(map(len, rows))), dtype=rows[0].dtype)
    for target, row in zip(padded, rows, strict=True):
        target[: len(row)] = row
        if repeat_last:
            target[len(row) :] = row[-1]
    return padded
