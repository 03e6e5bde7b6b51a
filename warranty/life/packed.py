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

from warranty.life.optimise import Index, Score
from warranty.life.table import Floats, LifeTable

Result = TypeVar("Result")

# An exact failure is an interval this narrow, relative to its age, so that one formula serves
# every row. Over its width, its probability equals the density to about ten digits.
EXACT_HALF_WIDTH = 1e-5
_MAX_ROWS_AT_ONCE = 200_000
_SMALLEST_SIZE = 256


@dataclass(frozen=True, eq=False)
class PackedTables:
    ages: Floats  # (tables, ages): distinct and ascending, from 0, padded with the oldest.
    # (tables, ages): units last known to be working at that age, less those entering at it.
    survived: Floats
    entered: Floats  # (tables, ages): those that entered late at it.
    start: Index  # (tables, intervals): where in `ages` each failure interval starts,
    end: Index  # where it ends,
    failed: Floats  # and the failures in it.
    constant: Floats  # (tables,): turns the probabilities of exact failures into densities.

    @classmethod
    def of(cls, tables: Sequence[LifeTable]) -> "PackedTables":
        """Pack tables that each hold at least one failure."""
        each = [_pack(table) for table in tables]
        return cls(
            ages=_padded([one.ages[0] for one in each], repeat_last=True),
            survived=_padded([one.survived[0] for one in each]),
            entered=_padded([one.entered[0] for one in each]),
            start=_padded([one.start[0] for one in each], repeat_last=True),
            end=_padded([one.end[0] for one in each], repeat_last=True),
            failed=_padded([one.failed[0] for one in each]),
            constant=np.concatenate([one.constant for one in each]),
        )

    def take(self, tables: Index) -> "PackedTables":
        return PackedTables(
            self.ages[tables],
            self.survived[tables],
            self.entered[tables],
            self.start[tables],
            self.end[tables],
            self.failed[tables],
            self.constant[tables],
        )

    def from_location(self, locations: Floats) -> "PackedTables":
        """Return the tables with each one's ages counted from its location."""
        return replace(self, ages=np.maximum(self.ages - locations[:, None], 0))

    def at_risk(self) -> Floats:
        """Return the units under watch just after each age."""
        return self.survived[:, ::-1].cumsum(axis=1)[:, ::-1] + self.entered

    @property
    def oldest(self) -> Floats:
        return self.ages[:, -1]

    def log_ages(self) -> Floats:
        """Return `ln(age / oldest)`, with 0 standing in where the age is 0."""
        return np.log(np.where(self.ages > 0, self.ages / self.ages[:, -1:], 1))

    def midpoints(self) -> Floats:
        """Return the age in the middle of each failure interval."""
        tables = np.arange(len(self.ages))[:, None]
        return (self.ages[tables, self.start] + self.ages[tables, self.end]) / 2

    def across_intervals(self, values: Floats) -> Floats:
        """Return how much values of shape `(..., tables, ages)` rise over each interval."""
        end_to_end = values.reshape(*values.shape[:-2], -1)  # One table's ages after another's.
        table_starts = np.arange(0, self.ages.size, self.ages.shape[1])[:, None]
        at_end = end_to_end.take(table_starts + self.end, axis=-1)
        return at_end - end_to_end.take(table_starts + self.start, axis=-1)

    def log_likelihood(self, hazard: Floats) -> Floats:
        rise = self._safe_rise(self.across_intervals(hazard))
        failing = np.vecdot(self.failed, np.log(-np.expm1(-rise)))
        return failing - np.vecdot(self.survived, hazard) + self.constant

    def score(self, hazard: Floats, derivatives: Floats) -> Score:
        """Differentiate the likelihood, given `H` and its derivatives as `(k, tables, ages)`.

        A failure's term is `ln(1 - exp(-rise))`. By the rise, its first derivative is the odds of
        surviving the interval, `1 / (exp(rise) - 1)`, and its second is `-odds * (1 + odds)`.
        The information leaves out the second derivatives of `H` itself, as Gauss-Newton does.
        """
        odds = 1 / np.expm1(self._safe_rise(self.across_intervals(hazard)))
        failing = -np.vecdot(self.failed, np.log(1 + odds))
        rises = self.across_intervals(derivatives)
        gradient = np.vecdot(rises, self.failed * odds) - np.vecdot(derivatives, self.survived)
        by_table = rises.transpose(1, 0, 2)
        weights = self.failed * odds * (1 + odds)
        return Score(
            log_likelihood=self.constant + failing - np.vecdot(hazard, self.survived),
            gradient=gradient.T,
            information=(by_table * weights[:, None, :]) @ by_table.transpose(0, 2, 1),
        )

    def _safe_rise(self, rise: Floats) -> Floats:
        """An interval without failures adds nothing, but a rise of 0 would have no logarithm."""
        return np.where(self.failed == 0, 1, rise)


def in_packs(
    tables: Sequence[LifeTable], work: Callable[[PackedTables, list[int]], Sequence[Result]]
) -> list[Result]:
    """Run `work` on packs of like-sized tables and their numbers; keep the tables' order."""
    # Sizes are powers of two, so that padding at most doubles a large table.
    by_size: dict[int, list[int]] = defaultdict(list)
    for number, table in enumerate(tables):
        by_size[max(2 ** len(table.count).bit_length(), _SMALLEST_SIZE)].append(number)
    results: dict[int, Result] = {}
    for size, numbers in by_size.items():
        at_once = max(_MAX_ROWS_AT_ONCE // size, 1)
        for first in range(0, len(numbers), at_once):
            some = numbers[first : first + at_once]
            packed = PackedTables.of([tables[n] for n in some])
            results.update(zip(some, work(packed, some), strict=True))
    return [results[number] for number in range(len(tables))]


def _pack(table: LifeTable) -> PackedTables:
    failed, is_late = table.failed, table.entry > 0
    margin = np.where(table.age_from == table.age_to, table.age_from * EXACT_HALF_WIDTH, 0)
    starts, ends = table.age_from - margin, (table.age_to + margin)[failed]
    # A failure on entering is watched from the start of its narrow interval.
    entries = np.minimum(table.entry, starts)[is_late]
    ages = np.unique(np.concatenate([[0], entries, starts, ends]))
    start = np.searchsorted(ages, starts)
    entered = np.bincount(np.searchsorted(ages, entries), table.count[is_late], len(ages))
    survived = np.bincount(start, table.count, len(ages)) - entered
    is_exact = margin > 0
    return PackedTables(
        ages=ages[None],
        survived=survived[None].astype(float),
        entered=entered[None].astype(float),
        start=start[None, failed],
        end=np.searchsorted(ages, ends)[None],
        failed=table.count[None, failed],
        constant=np.array([-table.count[is_exact] @ np.log(2 * margin[is_exact])]),
    )


def _padded(rows: Sequence[np.ndarray], repeat_last: bool = False) -> np.ndarray:
    padded = np.zeros((len(rows), max(map(len, rows))), dtype=rows[0].dtype)
    for target, row in zip(padded, rows, strict=True):
        target[: len(row)] = row
        if repeat_last:
            target[len(row) :] = row[-1]
    return padded
