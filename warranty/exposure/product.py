"""A product's exposure: how long each of its units has really been at risk, and watched."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from warranty.exposure.at_risk import AtRisk, units_at_risk
from warranty.exposure.estimated import Watch
from warranty.exposure.fleet import Coverage, Fleet
from warranty.exposure.product_usage import ProductUsage
from warranty.exposure.product_waits import ProductWaits
from warranty.exposure.waits import NO_WAIT
from warranty.life.table import Floats
from warranty.study.cells import NEVER, UnitCells
from warranty.study.product import Field


@dataclass(frozen=True)
class Exposure:
    """Without a `field`, as for ready life tables, it holds no units and corrects nothing."""

    field: Field | None = None
    waits: ProductWaits = dataclasses.field(default_factory=ProductWaits)
    usage: ProductUsage = dataclasses.field(default_factory=ProductUsage)
    # By component: how much less certain its shape is than its table makes it look.
    shape_variance_factors: dict[str, float] = dataclasses.field(default_factory=dict)

    @property
    def lag(self) -> Floats:
        return self.waits.lag

    @property
    def delay(self) -> Floats:
        return self.waits.delay

    @property
    def step(self) -> float:
        """The length of one step of the waits, as an age."""
        return self.field.clock.length(self.field.clock.step) if self.field else 1.0

    @property
    def error(self) -> float:
        """The relative standard error of the exposure, which all components share."""
        return self.waits.error

    @property
    def is_understated(self) -> bool:
        """True where a lag or delay is known to matter, but could not be corrected for."""
        return self.waits.is_understated

    @property
    def covered(self) -> Coverage | None:
        rate, limit = self.usage.rate, self.usage.limit
        return partial(rate.covered, limit=limit) if rate and limit else None

    @property
    def unknown_lag(self) -> Floats:
        """The lag that the units' ages still hold: none, where production has sale dates."""
        return NO_WAIT if self.field and self.field.lag_source == "production" else self.lag

    @property
    def blurs_ages(self) -> bool:
        """Say whether the ages up to which units were watched are known only as a whole."""
        return len(self.unknown_lag) > 1 or len(self.delay) > 1 or self.covered is not None

    @cached_property
    def in_service(self) -> Fleet:
        """Every unit that has not been removed, by its age in service."""
        return self._held_back(self._staying(), self.unknown_lag) + self.waits.unsold

    @cached_property
    def known(self) -> Fleet:
        """The same units, by the age up to which their claims are in."""
        reported = self._held_back(self._staying(), self.delay)
        return self._held_back(reported, self.unknown_lag) + self.unsold

    @cached_property
    def unsold(self) -> Fleet:
        """The units that production lists as unsold, among the `known`."""
        return self._held_back(self.waits.unsold, self.delay)

    @cached_property
    def watch(self) -> Watch:
        return self.watch_of(self.field.cells if self.field else UnitCells.empty())

    def watch_of(self, cells: UnitCells) -> Watch:
        """Return the ages in service between which some of the units' claims were recorded."""
        cells = cells.where(cells.is_started)

        def watched_until(age: Floats) -> Fleet:
            fleet = Fleet(cells.age, cells.units, cells.cover)
            return self._held_back(self._held_back(fleet, self.delay, age), self.unknown_lag)

        ends = watched_until(cells.removed_age)
        if not cells.entry.any():
            return Watch(ends)
        return Watch(ends, watched_until(np.minimum(cells.entry, cells.removed_age)))

    def at_risk(self, own_limit: float | None = None, periods_ahead: int = 0) -> AtRisk:
        """Return the units at risk in whole periods, under a component's own cover if given."""
        assert self.field is not None
        return units_at_risk(
            self.field.cells.under(own_limit),
            self.field.clock,
            NO_WAIT if self.field.counts_from_sale else self.lag,
            self.delay,
            self.covered,
            periods_ahead,
        )

    def _staying(self) -> Fleet:
        cells = self.field.cells if self.field else UnitCells.empty()
        staying = cells.is_started & (cells.removed == NEVER)
        return Fleet(cells.age, cells.units, cells.cover).where(staying)

    def _held_back(self, fleet: Fleet, shares: Floats, at_most: Floats | None = None) -> Fleet:
        clock = self.field.clock if self.field else None
        whole_days = clock.length("day") if clock and not clock.counts_months else 0.0
        return fleet.delayed(shares, self.step, whole_days, at_most)
