"""The life table: the only view of the data that the statistics have."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Arrays of numbers. NumPy's stubs lose the exact type in most operations, so it is left open.
Floats = NDArray[Any]


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Counts of units by what is known of their lives.

    A failure lies in `(age_from, age_to]`, and equal ages are an exact failure. An infinite
    `age_to` is a unit still running at `age_from`. Counts may be fractions.

    `entry` is the age at which the row's units came under watch, known to be working. Units that
    failed before it were never seen. It is at most `age_from`, and 0 if left out.
    """

    age_from: Floats
    age_to: Floats
    count: Floats
    entry: Floats = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if not len(self.entry):
            object.__setattr__(self, "entry", np.zeros(len(self.count)))

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[float | None]]) -> "LifeTable":
        """Build a table from rows of `(age_from, age_to, count)`, and `entry` where it is late.

        An `age_to` of `None` marks running units. An exact failure at age 0 is read as
        `(0, the smallest positive age in the table]`. A failure's interval that holds its entry
        is read as starting there.

        Raises:
            ValueError: On a negative age or count, an interval that ends before it starts, or
                units that enter after they were last seen.
        """
        with_entry = [(*row, 0) if len(row) == 3 else row for row in rows]
        age_from, age_to, count, entry = np.array(with_entry, dtype=float).reshape(-1, 4).T
        age_to = np.where(np.isnan(age_to), np.inf, age_to)
        entry = np.where(np.isnan(entry), 0, entry)
        is_in_order = np.isfinite(age_from + count) & (age_from >= 0) & (age_to >= age_from)
        _require(is_in_order & (count >= 0), "0 <= age_from <= age_to and a count >= 0")
        enters_in_interval = np.isfinite(age_to) & (entry < age_to)
        is_seen = (entry >= 0) & ((entry <= age_from) | enters_in_interval)
        _require(is_seen, "an entry between 0 and the age at which its units were last seen")
        if (age_to == 0).any():
            ages = np.concatenate([age_from, age_to])
            smallest = ages[ages > 0].min(initial=np.inf)
            if np.isinf(smallest):
                raise ValueError("A failure at age 0 needs a positive age in the same table")
            age_to = np.where(age_to == 0, smallest, age_to)
        return cls(np.maximum(age_from, entry), age_to, count, entry).where(count > 0)

    @classmethod
    def running(cls, ages: Floats, count: Floats, entry: Floats | None = None) -> "LifeTable":
        entry = np.zeros(len(ages)) if entry is None else entry
        return cls(ages, np.full(len(ages), np.inf), count, entry)

    @property
    def has_late_entry(self) -> bool:
        return bool(self.entry.any())

    @property
    def failed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.age_to)

    @property
    def failures(self) -> float:
        return float(self.count[self.failed].sum())

    @property
    def units(self) -> float:
        return float(self.count.sum())

    @property
    def age(self) -> Floats:
        """One age for each row: an interval's midpoint, or the age reached so far."""
        return np.where(self.failed, (self.age_from + self.age_to) / 2, self.age_from)

    @property
    def oldest_age(self) -> float:
        return float(np.where(self.failed, self.age_to, self.age_from).max(initial=0))

    @property
    def distinct_ages(self) -> Floats:
        """Age 0 and every finite age in the table, entries too, ascending."""
        return np.unique(np.concatenate([[0], self.entry, self.age_from, self.age_to[self.failed]]))

    @property
    def time_at_risk(self) -> float:
        """The time that all units together have spent under watch."""
        return float(self.count @ (self.age - self.entry))

    @property
    def youngest_age(self) -> float:
        """The age at which the first units came under watch."""
        return float(self.entry.min()) if len(self.entry) else 0.0

    def at_risk(self, ages: Floats) -> Floats:
        """Return the units under watch just before each age. A failure leaves at its midpoint."""
        return _count_from(ages, self.age, self.count) - self.not_yet_entered(ages)

    def not_yet_entered(self, ages: Floats) -> Floats:
        """Return the units that enter late at each age or after it, so are not at risk at it."""
        late = self.where(self.entry > 0)
        # A unit that fails at the very age of its entry was at risk at it.
        entry = np.where(late.entry == late.age_to, np.nextafter(late.entry, 0), late.entry)
        return _count_from(ages, entry, late.count)

    def unwatched_spans(self) -> tuple[Floats, Floats]:
        """Return the starts and ends of the spans of age in which no unit was under watch."""
        order = np.argsort(self.entry)
        last_seen = np.where(self.failed, self.age_to, self.age_from)[order]
        watched_to = np.append(0, np.maximum.accumulate(last_seen))[:-1]
        is_gap = self.entry[order] > watched_to * (1 + 1e-9)
        return watched_to[is_gap], self.entry[order][is_gap]

    def where(self, keep: NDArray[np.bool_]) -> "LifeTable":
        return LifeTable(self.age_from[keep], self.age_to[keep], self.count[keep], self.entry[keep])

    def __add__(self, other: "LifeTable") -> "LifeTable":
        return LifeTable(
            np.concatenate([self.age_from, other.age_from]),
            np.concatenate([self.age_to, other.age_to]),
            np.concatenate([self.count, other.count]),
            np.concatenate([self.entry, other.entry]),
        )

    def merged(self) -> "LifeTable":
        """Return the table sorted by age, with equal rows summed and empty ones left out."""
        order = np.lexsort((self.entry, self.age_to, self.age_from))
        ages = np.array([self.age_from, self.age_to, self.entry], dtype=float)[:, order]
        is_new = np.ones(len(order), dtype=bool)
        is_new[1:] = (ages[:, 1:] != ages[:, :-1]).any(axis=0)
        count = np.bincount(np.cumsum(is_new) - 1, self.count[order]).astype(float)
        age_from, age_to, entry = ages[:, is_new]
        return LifeTable(age_from, age_to, count, entry).where(count > 0)


def _count_from(ages: Floats, row_ages: Floats, count: Floats) -> Floats:
    """Return the sum of the counts whose rows are at each age or above it."""
    order = np.argsort(row_ages)
    from_row = np.append(np.cumsum(count[order][::-1])[::-1], 0.0)
    return from_row[np.searchsorted(row_ages[order], ages)]


def _require(is_valid: NDArray[np.bool_], what: str) -> None:
    if not is_valid.all():
        raise ValueError(f"Row {is_valid.argmin() + 1}: needs {what}")
