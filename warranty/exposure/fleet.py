"""Units by age."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from warranty.life.table import Floats

# The share of units that a usage limit still covers, by age.
Coverage = Callable[[Floats], Floats]
# Ages are equal if they agree to this many places.
PLACES = 7


@dataclass(frozen=True, eq=False)
class Fleet:
    """Units by the age up to which their failures are known. A negative age has yet to start."""

    age: Floats
    units: Floats
    # The age at which each row's cover ends; infinite if left out.
    limit: Floats = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if not len(self.limit):
            object.__setattr__(self, "limit", np.full(len(self.age), np.inf))

    @classmethod
    def empty(cls) -> "Fleet":
        return cls(np.empty(0), np.empty(0))

    def __add__(self, other: "Fleet") -> "Fleet":
        return Fleet(
            np.append(self.age, other.age),
            np.append(self.units, other.units),
            np.append(self.limit, other.limit),
        )

    @property
    def covered_age(self) -> Floats:
        """The age that each row has reached within its cover."""
        return np.clip(self.age, 0, self.limit)

    def where(self, keep: NDArray[np.bool_]) -> "Fleet":
        return Fleet(self.age[keep], self.units[keep], self.limit[keep])

    def times(self, factor: float | Floats) -> "Fleet":
        return Fleet(self.age, self.units * factor, self.limit)

    def under(self, limit: float | None) -> "Fleet":
        """Return the fleet under a component's own cover, if it has one."""
        if limit is None:
            return self
        return Fleet(self.age, self.units, np.full(len(self.age), limit))

    def merged(self) -> "Fleet":
        """Return the fleet sorted by cover and age, with equal rows summed and no empty ones."""
        merged = Fleet.empty()
        for limit in np.unique(self.limit):
            alike = self.where(self.limit == limit)
            age, row = np.unique(alike.age.round(PLACES), return_inverse=True)
            merged += Fleet(age, np.bincount(row, alike.units, len(age))).under(limit)
        return merged.where(merged.units > 0)

    def delayed(
        self, shares: Floats, step: float, grid: float = 0.0, at_most: Floats | None = None
    ) -> "Fleet":
        """Hold back `shares[k]` of the units by `k` steps, in multiples of `grid` if given.

        `at_most` is an age for each row that it cannot have passed, however short the wait.
        """
        waits = np.flatnonzero(shares)
        shift = np.round(waits * step / grid) * grid if grid else waits * step
        ages = self.age[:, None] - shift
        if at_most is not None:
            ages = np.minimum(ages, at_most[:, None])
        units = np.outer(self.units, shares[waits])
        return Fleet(ages.ravel(), units.ravel(), self.limit.repeat(len(waits))).merged()
