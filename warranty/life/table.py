"""The life table: the only view of the data that the statistics have."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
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
    """

    age_from: Floats
    age_to: Floats
    count: Floats

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[float | None]]) -> "LifeTable":
        """Build a table from `(age_from, age_to, count)` rows; `None` marks running units.

        An exact failure at age 0 is read as `(0, the smallest positive age in the table]`.

        Raises:
            ValueError: On a negative age or count, or an interval that ends before it starts.
        """
        age_from, age_to, count = np.array(list(rows), dtype=float).reshape(-1, 3).T
        age_to = np.where(np.isnan(age_to), np.inf, age_to)
        valid = np.isfinite(age_from + count) & (age_from >= 0) & (age_to >= age_from)
        for row in np.flatnonzero(~valid | (count < 0))[:1]:
            raise ValueError(f"Row {row + 1}: needs 0 <= age_from <= age_to and a count >= 0")
        if (age_to == 0).any():
            ages = np.concatenate([age_from, age_to])
            smallest = ages[ages > 0].min(initial=np.inf)
            if np.isinf(smallest):
                raise ValueError("A failure at age 0 needs a positive age in the same table")
            age_to = np.where(age_to == 0, smallest, age_to)
        return cls(age_from, age_to, count).where(count > 0)

    @classmethod
    def running(cls, ages: Floats, count: Floats) -> "LifeTable":
        return cls(ages, np.full(len(ages), np.inf), count)

    @cached_property
    def failed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.age_to)

    @cached_property
    def failures(self) -> float:
        return float(self.count[self.failed].sum())

    @cached_property
    def units(self) -> float:
        return float(self.count.sum())

    @cached_property
    def age(self) -> Floats:
        """One age for each row: an interval's midpoint, or the age reached so far."""
        return np.where(self.failed, (self.age_from + self.age_to) / 2, self.age_from)

    @cached_property
    def oldest_age(self) -> float:
        return float(np.where(self.failed, self.age_to, self.age_from).max(initial=0))

    @cached_property
    def distinct_ages(self) -> Floats:
        """Age 0 and every finite age in the table, ascending."""
        return np.unique(np.concatenate([[0], self.age_from, self.age_to[self.failed]]))

    def where(self, keep: NDArray[np.bool_]) -> "LifeTable":
        return LifeTable(self.age_from[keep], self.age_to[keep], self.count[keep])

    def __add__(self, other: "LifeTable") -> "LifeTable":
        return LifeTable(
            np.concatenate([self.age_from, other.age_from]),
            np.concatenate([self.age_to, other.age_to]),
            np.concatenate([self.count, other.count]),
        )

    def merged(self) -> "LifeTable":
        """Return the table sorted by age, with equal rows summed and empty ones left out."""
        # Complex numbers sort by real part and then imaginary, far faster than rows do.
        pairs = np.empty(len(self.count), dtype=complex)
        pairs.real, pairs.imag = self.age_from, self.age_to
        ages, row = np.unique(pairs, return_inverse=True)
        count = np.bincount(row, self.count, len(ages)).astype(float)
        return LifeTable(ages.real, ages.imag, count).where(count > 0)
