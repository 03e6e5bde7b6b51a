"""Units by age, and the life table of failures among them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from warranty.life.regroup import snapped
from warranty.life.table import Floats, LifeTable

# The share of units that a usage limit still covers, by age.
Coverage = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Fleet:
    """Units by the age up to which their failures are known. A negative age has yet to start."""

    age: Floats
    units: Floats

    @classmethod
    def empty(cls) -> "Fleet":
        return cls(np.empty(0), np.empty(0))

    def __add__(self, other: "Fleet") -> "Fleet":
        return Fleet(np.append(self.age, other.age), np.append(self.units, other.units))

    def merged(self) -> "Fleet":
        age, row = np.unique(self.age.round(7), return_inverse=True)
        units = np.bincount(row, self.units, len(age)).astype(float)
        return Fleet(age[units > 0], units[units > 0])

    def delayed(self, shares: Floats, step: float, grid: float = 0.0) -> "Fleet":
        """Hold back `shares[k]` of the units by `k` steps, in multiples of `grid` if given."""
        waits = np.flatnonzero(shares)
        shift = np.round(waits * step / grid) * grid if grid else waits * step
        ages = self.age[:, None] - shift
        return Fleet(ages.ravel(), np.outer(self.units, shares[waits]).ravel()).merged()


def exposed(
    failures: LifeTable, fleet: Fleet, limit: float, covered: Coverage | None = None
) -> LifeTable:
    """Return the failures together with the running units of the fleet that they came from.

    Which units failed is unknown, so the survivors of each age are its units less the share
    failed by then. Failures and running units add up to the fleet.
    """
    watched = Fleet(np.clip(fleet.age, 0, limit), fleet.units).merged()
    edges = watched.age
    if covered:
        edges = _filled_in(edges, failures)
    at_risk = np.cumsum(
        np.bincount(np.searchsorted(edges, watched.age), watched.units, len(edges))[::-1]
    )[::-1]
    if covered:
        at_risk = at_risk * covered((edges + np.append(0, edges[:-1])) / 2)
    leaving = -np.diff(at_risk, append=0)
    segment = np.minimum(np.searchsorted(edges, failures.age - 1e-7), len(edges) - 1)
    failing = np.bincount(segment, failures.count, len(edges)) / np.maximum(at_risk, 1e-300)
    running = LifeTable.running(edges, leaving * np.maximum(1 - np.cumsum(failing), 0))
    left_at_once = LifeTable.running(np.zeros(1), watched.units.sum() - at_risk[:1])
    return snapped(failures + running + left_at_once, tolerance=3e-7)


def _filled_in(edges: Floats, failures: LifeTable) -> Floats:
    """Add the ages at which a usage limit takes units out, between those where watches end."""
    ends = np.unique(failures.age_to.round(7))
    ends = ends[:: len(ends) // 200 + 1]
    widest = np.diff(np.unique(np.concatenate([[0], edges, ends]))).max(initial=0)
    even = np.linspace(0, edges[-1], 25) if widest > edges[-1] / 6 else np.empty(0)
    return np.unique(np.concatenate([[0], edges, ends[ends < edges[-1]], even]))
