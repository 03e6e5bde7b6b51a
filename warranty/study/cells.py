"""A product's cells: its units and its claims, by build period, start period and age.

They are made once, in `sql/core/3_cells/`. Life tables, fleets, alerts and cohort lines are their
margins. Periods are numbered on the product's clock; ages are in the project's unit.
"""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from warranty.life.table import Floats

Integers = NDArray[Any]
# Stands for a period that has not come: the start of an unsold unit, or no removal.
NEVER = 2**30


@dataclass(frozen=True, eq=False)
class Cells:
    """Columns of equal length, with an entry for each cell."""

    built: Integers
    # The period that ages count from: the sale where production has it, else the build.
    start: Integers
    # The period in which the units left service.
    removed: Integers
    # Failures are taken from the units of their own cohort, which is named by its first day.
    cohort: Integers
    # Numbers its values in the compared columns; 0 where it has none.
    group: Integers
    # The age at which the units' cover ends, grace included.
    cover: Floats
    # Their age on the first day that the claims cover; 0 if they started later.
    entry: Floats

    def __len__(self) -> int:
        return len(self.built)

    @classmethod
    def empty(cls) -> Self:
        return cls(*(np.zeros(0, dtype=int) for _ in fields(cls)))

    def where(self, keep: NDArray[np.bool_]) -> Self:
        return replace(self, **{name: column[keep] for name, column in vars(self).items()})


@dataclass(frozen=True, eq=False)
class UnitCells(Cells):
    age: Floats  # On the as-of day.
    removed_age: Floats  # Infinite for units that have not left.
    units: Floats

    @property
    def is_started(self) -> NDArray[np.bool_]:
        """False for the units that production lists as unsold."""
        return self.cohort != NEVER

    def under(self, cover: float | None) -> "UnitCells":
        """Return the cells under a component's own cover, if it has one."""
        return self if cover is None else replace(self, cover=np.full(len(self), cover))


@dataclass(frozen=True, eq=False)
class ClaimCells(Cells):
    """One component's paid claims. `cover` is NaN, and `removed` NEVER, if the unit is unknown."""

    age: Integers  # In whole periods: the claims failed in period `start + age`.
    # The period of the sale, where the claims have one; else their `start`.
    sold: Integers
    # The interval of age in which they failed, as finely as the dates tell it.
    age_from: Floats
    age_to: Floats
    # Where true, that interval counts from the build, and holds the sales lag.
    sale_is_unknown: NDArray[np.bool_]
    # 0, or the same number for each cohort that could have made claims which lack a date. Until
    # `exposure.sharing` has divided them, each of those cells holds all of these claims.
    sharing: Integers
    failures: Floats  # First failures within warranty.
    repeats: Floats  # Further ones within warranty.
    goodwill: Floats  # Claims paid past the warranty.
    # The rows and the claims that have a cost; the sum of those costs, and of cost² / claims.
    costed_rows: Floats
    costed_claims: Floats
    cost: Floats
    squared_cost: Floats

    def scaled(self, shares: Floats) -> "ClaimCells":
        return replace(self, **{name: getattr(self, name) * shares for name in _AMOUNTS})


_AMOUNTS = (
    "failures",
    "repeats",
    "goodwill",
    "costed_rows",
    "costed_claims",
    "cost",
    "squared_cost",
)
