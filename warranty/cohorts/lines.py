"""Claims per unit of each build period, by age: the actuarial sum, which needs no life model."""

import numpy as np

from warranty.life.optimise import Index
from warranty.life.table import Floats


class Cohorts:
    """A product's cells: each build period, at each age that some of its units have completed."""

    def __init__(self, built: Index, completed: Index, units: Floats) -> None:
        """Each group of units has completed every age up to its own; none, if that is negative."""
        keep = (units > 0) & (completed >= 0)
        self.builds, row = np.unique(built[keep], return_inverse=True)
        self._shape = len(self.builds), int(completed[keep].max(initial=0)) + 1
        stopping = self._summed(row, completed[keep], units[keep])
        self._old_enough = stopping[:, ::-1].cumsum(axis=1)[:, ::-1]
        self._is_cell = self._old_enough > 0
        # For each cell: which of the builds it is of, its age, and the units old enough for it.
        self.row, self.age = np.nonzero(self._is_cell)
        self.units = self._old_enough[self._is_cell]

    def claims(self, built: Index, age: Index, failures: Floats) -> tuple[Floats, Floats]:
        """Return each cell's failures, and the sum of failures per unit up to it."""
        row = np.searchsorted(self.builds, built).clip(max=len(self.builds) - 1)
        keep = (self.builds[row] == built) & (age < self._shape[1])
        failed = self._summed(row[keep], age[keep], failures[keep])
        rates = np.divide(failed, self._old_enough, np.zeros(self._shape), where=self._is_cell)
        return failed[self._is_cell], rates.cumsum(axis=1)[self._is_cell]

    def _summed(self, row: Index, age: Index, counts: Floats) -> Floats:
        rows, ages = self._shape
        return np.bincount(row * ages + age, counts, rows * ages).reshape(rows, ages)
