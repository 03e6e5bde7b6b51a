"""Claims per unit of each build month, by months in service: a sum that needs no life model."""

import numpy as np

from warranty.clock import Clock
from warranty.life.table import Floats
from warranty.study.cells import NEVER, ClaimCells, Integers, UnitCells


class CohortLines:
    """A point for each build month, at each month in service that some units were watched through.

    Months are quarters or years where dates are no finer, or else numbered periods.
    """

    def __init__(
        self, units: UnitCells, clock: Clock, claims: list[ClaimCells], limit: float
    ) -> None:
        """`claims` are those of all the components, whose cover ends by `limit`."""
        self._clock, kind = clock, clock.service_kind
        self._last = clock.period(clock.end_day, kind) - 1  # The last month that is complete.
        units = units.where((units.start != NEVER) & (units.units > 0))
        start, is_removed = self._month_of(units.start), units.removed != NEVER

        last = self._last - start
        # Under `midpoint` a removed unit has not completed its last month.
        until_removed = self._month_of(units.removed[is_removed]) - start[is_removed]
        last[is_removed] = np.minimum(last[is_removed], until_removed - int(clock.is_midpoint))
        # Lines end with the warranty, or with the latest claim that a sales lag carries past it.
        covers = units.cover if len(np.unique(units.cover)) > 1 else np.full(len(units), limit)
        covered = np.ceil(covers / clock.length(kind) - 1e-9)
        latest_claim = max(self._months(each)[1].max(initial=0) for each in claims)
        overrun = max(latest_claim - covered.max(initial=0), 0)
        last = np.minimum(last, covered + overrun).astype(int)
        first = np.zeros(len(units), dtype=int)
        if clock.claims_from is not None:
            first = np.maximum(clock.period(clock.claims_from - 1, kind) + 1 - start, 0)

        keep = last >= first
        self.builds, row = np.unique(self._month_of(units.built[keep]), return_inverse=True)
        self._shape = len(self.builds), int(last[keep].max(initial=0)) + 2
        coming = self._summed(row, first[keep], units.units[keep])
        going = self._summed(row, last[keep] + 1, units.units[keep])
        self._watched = (coming - going).cumsum(axis=1).round(6)
        self._is_point = self._watched > 0
        # For each point: which of the builds it is of, its month in service, and its units.
        self.row, self.age = np.nonzero(self._is_point)
        self.units = self._watched[self._is_point]

    def line(self, claims: ClaimCells) -> tuple[Floats, Floats]:
        """Return each point's failures, and the sum of failures per unit up to it.

        The sum is NaN for a build month whose first months passed before the records began.
        """
        built, age, failures = self._months(claims)
        row = np.searchsorted(self.builds, built).clip(max=len(self.builds) - 1)
        keep = (self.builds[row] == built) & (age < self._shape[1])
        failed = self._summed(row[keep], age[keep], failures[keep])
        rates = np.divide(failed, self._watched, np.full(self._shape, np.nan), where=self._is_point)
        return failed[self._is_point], rates.cumsum(axis=1)[self._is_point]

    def _months(self, claims: ClaimCells) -> tuple[Integers, Integers, Floats]:
        """Return the build month, month in service and number of the failures in whole months."""
        start, failed = self._month_of(claims.start), self._month_of(claims.start + claims.age)
        keep = (failed <= self._last) & (claims.failures > 0)
        return self._month_of(claims.built)[keep], (failed - start)[keep], claims.failures[keep]

    def _month_of(self, periods: Integers) -> Integers:
        return month_of(periods, self._clock)

    def _summed(self, row: Integers, age: Integers, counts: Floats) -> Floats:
        rows, ages = self._shape
        return np.bincount(row * ages + age, counts, rows * ages).reshape(rows, ages)


def month_of(periods: Integers, clock: Clock) -> Integers:
    """Weeks gather into the month of their Thursday; coarser periods stay as they are."""
    if clock.period_kind != "week":
        return periods.astype(int)
    thursdays = (7 * periods).astype("datetime64[D]")
    return thursdays.astype("datetime64[M]").astype(int) + 1970 * 12
