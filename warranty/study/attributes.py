"""A product's units and first failures, counted by the values of the user's attributes.

These stand beside its cells and not among them, as a thousand dealers would multiply the cells by
a thousand. Ages are in quarters of a period.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from warranty.life.table import Floats
from warranty.study.cells import Integers

MAX_VALUES = 1000
# The code of a unit or failure that has no value.
NO_VALUE = -1


@dataclass(frozen=True)
class Attribute:
    name: str
    values: list[str]  # A code is a place in this list.
    is_of_units: bool  # Else only claims have it.


@dataclass(frozen=True, eq=False)
class Watches:
    """Each way in which units in service are watched: their periods, and where the watch ends."""

    built: Integers
    start: Integers
    age: Integers  # Today, or on removal.
    cover: Integers


@dataclass(frozen=True, eq=False)
class AttributedUnits:
    watch: Integers  # A place among the `Watches`.
    units: Floats
    codes: Integers  # A row for each attribute.


@dataclass(frozen=True, eq=False)
class AttributedFailures:
    component: Integers  # A place among the product's components.
    built: Integers  # NEVER where it is unknown, as is `start`.
    start: Integers
    failed: Integers  # The period.
    age: Integers
    failures: Floats
    codes: Integers  # A row for each attribute.

    def where(self, keep: NDArray[np.bool_]) -> "AttributedFailures":
        kept = np.flatnonzero(keep)
        return replace(self, **{name: column[..., kept] for name, column in vars(self).items()})


@dataclass(frozen=True)
class Attributed:
    attributes: list[Attribute]
    watches: Watches
    units: AttributedUnits
    failures: AttributedFailures
    # The failures in the repair that a typical failure is part of. Above 1, they come in clusters.
    failures_per_repair: float = 1.0
    # The pairs of component and attribute in the whole project, which share a false-alarm budget.
    project_tests: int = 0

    @property
    def of_units(self) -> list[int]:
        """The attributes that can be tested: the units have them, and some failures too."""
        return [
            number
            for number, each in enumerate(self.attributes)
            if each.is_of_units and (self.failures.codes[number] != NO_VALUE).any()
        ]
