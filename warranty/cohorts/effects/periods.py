"""The periods that effects are counted in: months, or as near to them as the dates allow."""

from dataclasses import dataclass

import numpy as np

from warranty.clock import DAYS_IN, Clock
from warranty.life.optimise import Index
from warranty.life.table import Floats

# A longer history is gathered into longer periods. Calendar effects reach as far ahead.
_MOST_PERIODS = 120
_MONTHS_GATHERED = (1, 3, 12)


@dataclass(frozen=True, eq=False)
class Periods:
    """Periods numbered from 0, the first with production. Time 0 is when the watch ends."""

    edges: Floats  # The time at which each begins, and the last ends.
    first_cells: Index  # Likewise, the first of the cells' own periods in each.
    months: float  # A period's length.
    has_seasons: bool

    @classmethod
    def of(cls, clock: Clock, first_cell: int, unit: str) -> "Periods":
        last_cell = clock.last_period
        kind = unit if clock.is_numbered else clock.period_kind
        cell_months = DAYS_IN.get(kind, DAYS_IN["month"]) / DAYS_IN["month"]
        history = last_cell - first_cell + 1
        sizes = [max(round(months / cell_months), 1) for months in _MONTHS_GATHERED]
        enough = int(np.ceil(history / _MOST_PERIODS))
        size = next((size for size in sizes if size >= enough), enough)
        cells = np.arange(first_cell - size - 1, last_cell + (_MOST_PERIODS + 2) * size)
        if clock.period_kind == "week":
            months: float = round(size * cell_months)
            thursdays = (7 * cells).astype("datetime64[D]")
            period = thursdays.astype("datetime64[M]").astype(int) // int(months)
        else:
            months, period = size * cell_months, cells // size
        firsts = cells[1:][np.diff(period) > 0]
        firsts = firsts[np.searchsorted(firsts, first_cell, side="right") - 1 :]
        days = [clock.first_day(first, clock.period_kind) for first in firsts.tolist()]
        return cls(
            np.array([clock.time_of(day) for day in days]),
            firsts,
            months,
            kind in DAYS_IN and months <= 3,
        )

    @property
    def past(self) -> int:
        """How many have begun."""
        return int(np.searchsorted(self.edges, 0))

    @property
    def length(self) -> float:
        return float(np.diff(self.edges).mean())

    def of_cells(self, cells: Index) -> Index:
        return np.maximum(np.searchsorted(self.first_cells, cells, side="right") - 1, 0)

    def of_times(self, times: Floats) -> Index:
        """Return the period of each time. An edge belongs to the period that it ends."""
        numbers = np.searchsorted(self.edges, times - 1e-7) - 1
        beyond = np.maximum(times - self.edges[-1], 0) // self.length
        return np.maximum(numbers, 0) + beyond.astype(int)
