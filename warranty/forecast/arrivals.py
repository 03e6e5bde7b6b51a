"""First failures as they became known, which earlier forecasts are held against."""

from dataclasses import dataclass

import numpy as np

from warranty.clock import Clock
from warranty.forecast.baselines import chain_ladder
from warranty.life.table import Floats
from warranty.study.cells import NEVER, Integers


@dataclass(frozen=True, eq=False)
class Arrivals:
    """Counts by the first days of the periods in which they were built and became known."""

    built: Integers  # NEVER where the claim does not say.
    known: Integers
    failures: Floats

    def after(self, clock: Clock, times: Floats) -> Floats:
        """Return how many came by each time after the clock's end, of the units built by then.

        Claims without a build date are divided as the others are.
        """
        ends = np.array([clock.day_after(time) for time in times])
        came = (self.known > clock.as_of) & (self.known < ends[:, None])
        every, dated, of_built = (
            came @ (self.failures * is_counted)
            for is_counted in (True, self.built != NEVER, self.built <= clock.as_of)
        )
        return np.rint(every * np.divide(of_built, dated, out=np.ones(len(ends)), where=dated > 0))

    def by_chain_ladder(self, clock: Clock, times: Floats) -> Floats:
        """Return a chain ladder's forecast of the same, from what was known at the clock's end."""
        seen = (self.known <= clock.as_of) & (self.built <= self.known)
        if not seen.any():
            return np.zeros(len(times))
        length = clock.length(clock.period_kind)
        firsts = clock.days_back(length, self.built[seen].min())[:-1]
        build, period = (
            np.searchsorted(firsts, days[seen], side="right") - 1
            for days in (self.built, self.known)
        )
        triangle = np.zeros((len(firsts), len(firsts)))
        np.add.at(triangle, (build, period), self.failures[seen])
        periods = int(np.ceil(times[-1] / length))
        forecast = np.append(0, chain_ladder(triangle, periods))
        return np.interp(times, length * np.arange(periods + 1), forecast)
