"""The life table of a fleet whose units' ages are known only as a whole, as under a sales lag."""

from dataclasses import dataclass, field

import numpy as np

from warranty.exposure.fleet import PLACES, Coverage, Fleet
from warranty.life.regroup import snapped
from warranty.life.table import Floats, LifeTable

_SAME_AGE = 3 * 10.0**-PLACES
# A usage limit takes units out at the ends of up to this many of the failures' intervals.
_MAX_USAGE_AGES = 200


@dataclass(frozen=True)
class Watch:
    """The same units twice: by the age at which their watch ends, and at which it began."""

    ends: Fleet
    # Empty where all were watched from age 0.
    begins: Fleet = field(default_factory=Fleet.empty)

    @property
    def first_age(self) -> float:
        """The youngest age at which any unit was watched."""
        ends, begins = self.ends.covered_age, self.begins.covered_age
        from_new = self.ends.units[ends > 0].sum() - self.begins.units[begins > 0].sum()
        return 0.0 if from_new > 1e-6 or not begins.any() else float(begins[begins > 0].min())

    def under(self, limit: float | None) -> "Watch":
        return Watch(self.ends.under(limit), self.begins.under(limit))

    def times(self, factor: float) -> "Watch":
        return Watch(self.ends.times(factor), self.begins.times(factor))


def estimated_table(
    failures: LifeTable,
    watch: Watch,
    covered: Coverage | None = None,
    failed_unseen: float = 0.0,
) -> LifeTable:
    """Return the failures together with the running units of the fleet that they came from.

    Which units failed is unknown, so the survivors of each age are its units less the share
    failed by then. `failed_unseen` is that share at the youngest age watched.
    """
    ends, begins = watch.ends.covered_age.round(PLACES), watch.begins.covered_age.round(PLACES)
    edges = np.unique(np.concatenate([[0], ends, begins]))
    if covered:
        edges = _filled_in(edges, failures)

    # Units are at risk in the stretch up to each edge. They come and go at the edges.
    net_leaving = _at(edges, ends, watch.ends.units) - _at(edges, begins, watch.begins.units)
    at_risk = np.maximum(np.cumsum(net_leaving[::-1])[::-1].round(PLACES), 0)
    if covered:
        at_risk *= covered((edges + np.append(0, edges[:-1])) / 2)
    # Units that have not started yet run at age 0.
    at_risk[0] = watch.ends.units.sum() - watch.begins.units[begins > 0].sum()
    leaving = -np.diff(at_risk, append=0)

    stretch = np.minimum(np.searchsorted(edges, failures.age - _SAME_AGE / 3), len(edges) - 1)
    failed = np.bincount(stretch, failures.count, len(edges))
    failing = np.divide(failed, at_risk, np.zeros(len(edges)), where=at_risk > 0)
    working = np.maximum(1 - failed_unseen - np.cumsum(failing), 0)
    working[0] = 1

    table = snapped(
        failures + LifeTable.running(edges, np.maximum(leaving, 0) * working), _SAME_AGE
    )
    if not begins.any():
        return table
    entering = np.maximum(-leaving, 0) * working
    entering[0] += at_risk[0]
    return snapped(_with_entries(table, edges, entering), _SAME_AGE)


def _at(edges: Floats, ages: Floats, units: Floats) -> Floats:
    return np.bincount(np.searchsorted(edges, ages), units, len(edges)).astype(float)


def _with_entries(table: LifeTable, ages: Floats, entering: Floats) -> LifeTable:
    """Give the table's rows these entries, first in, first out. Any pairing gives the same fits."""
    if not table.units or not entering.any():
        return table
    left = np.cumsum(table.count)
    entered = np.cumsum(entering) * (left[-1] / entering.sum())
    cuts = np.unique(np.append(left, entered[entered < left[-1]]))
    counts = np.diff(cuts, prepend=0)
    middles = cuts - counts / 2
    row = np.minimum(np.searchsorted(left, middles), len(left) - 1)
    entry = ages[np.minimum(np.searchsorted(entered, middles), len(ages) - 1)]
    age_from = table.age_from[row]
    paired = LifeTable(age_from, table.age_to[row], counts, np.minimum(entry, age_from))
    return paired.where(counts > 1e-9)


def _filled_in(edges: Floats, failures: LifeTable) -> Floats:
    """Add the ages at which a usage limit takes units out, between those where watches end."""
    ends = np.unique(failures.age_to.round(PLACES))
    ends = ends[:: len(ends) // _MAX_USAGE_AGES + 1]
    widest = np.diff(np.unique(np.concatenate([edges, ends]))).max(initial=0)
    even = np.linspace(0, edges[-1], 25) if widest > edges[-1] / 6 else np.empty(0)
    return np.unique(np.concatenate([edges, ends[ends < edges[-1]], even]))
