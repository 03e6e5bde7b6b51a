"""Claims and cost for each unit, by build period and time in service: Nelson's mean function.

At each age, the claims seen are divided by the units that could have shown them, and those rates
are summed. Where too few units have been seen, the rest are given the rate expected of them.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from warranty.cohorts.lines import month_of
from warranty.exposure.at_risk import AtRisk, ages_of, units_at_risk
from warranty.exposure.product import Exposure
from warranty.forecast.pricing import Pricing
from warranty.life.model import LifeModel
from warranty.life.table import Floats
from warranty.study.cells import NEVER, ClaimCells, Integers, UnitCells

# An age is observed once this share of a build period's units in service has been seen through it.
_ENOUGH_SEEN = 0.5 - 1e-9
# In a projection, the life model weighs as much as this many claims at each age.
_MODEL_CLAIMS = 5


@dataclass(frozen=True, eq=False)
class Rates:
    """Sums up to each age: a row for each build period, and a last one for all of them."""

    claims: Floats
    cost: Floats
    is_projected: NDArray[np.bool_]


class ServiceGrid:
    """A product's units under one cover, by build month and whole periods since they were sold."""

    def __init__(self, exposure: Exposure, own_limit: float | None, ages: int) -> None:
        assert exposure.field is not None
        self._exposure, self._clock = exposure, exposure.field.clock
        cells = exposure.field.cells.under(own_limit)
        cells = cells.where(cells.units > 0)
        self.builds, row = np.unique(month_of(cells.built, self._clock), return_inverse=True)
        self._shape = len(self.builds), ages
        self._ages = np.maximum(ages_of(np.arange(ages), self._clock), 0)
        self._lag = _lag_in_periods(exposure)
        cells = replace(cells, built=row)

        started = self._at_risk(self._after_lag(cells))
        self._in_service = self._by_build(started, started.units)
        self._watched = self._by_build(started, started.watched)
        # What each would show in the end, were all its units sold and none removed.
        now, never = (np.full(len(cells), each) for each in (self._clock.last_period, NEVER))
        whole = self._at_risk(replace(cells, start=now, removed=never))
        covered, units = self._by_build(whole, whole.units), np.bincount(row, cells.units)
        self._covered_share = np.vstack([covered / units[:, None], covered.sum(0) / units.sum()])
        self._built_shares = covered / np.maximum(covered.sum(axis=0), 1e-300)

    def rates(
        self, cells: ClaimCells, life: LifeModel | None, factors: Floats, pricing: Pricing
    ) -> Rates:
        """Return a component's rates.

        Args:
            life: Shapes the projection at ages with few claims, or none.
            factors: How many times the usual rate each of `builds` is expected to have.
            pricing: For the claims that have no cost of their own, or are yet to come.
        """
        hazards = self._hazards(life)
        counts = cells.failures + cells.repeats
        claims = self._laid_out(cells, counts, hazards)
        costs = self._laid_out(cells, _costs(cells, pricing.mean), hazards)
        expected = factors[:, None] * self._usual_rates(claims, factors, hazards)
        expected = np.vstack([expected, (self._built_shares * expected).sum(axis=0)])

        seen = _divided(self._watched, self._in_service)
        is_observed = np.vstack([seen, seen.sum(axis=0)]) >= _ENOUGH_SEEN
        watched = np.vstack([self._watched, self._watched.sum(axis=0)])
        in_service = np.vstack([self._in_service, self._in_service.sum(axis=0)])
        units = np.where(is_observed, watched, in_service)
        to_come = expected * (1 - _divided(watched, units))

        def summed(amounts: Floats, amounts_to_come: Floats) -> Floats:
            per_unit = _divided(amounts, units) + amounts_to_come
            return (per_unit * self._covered_share).cumsum(axis=1)

        is_projected = ~is_observed & (self._covered_share > 0)
        return Rates(
            summed(claims, to_come),
            summed(costs, to_come * pricing.today(np.mean(self._ages, axis=0))),
            np.logical_or.accumulate(is_projected, axis=1),
        )

    def _usual_rates(self, claims: Floats, factors: Floats, hazards: Floats) -> Floats:
        """Return the claims for each unit at each age, drawn toward the life model's shape."""
        by_age, units = claims[-1], factors @ self._watched
        modelled = hazards * by_age.sum() / max(hazards @ units, 1e-300)
        return modelled * (by_age + _MODEL_CLAIMS) / (modelled * units + _MODEL_CLAIMS)

    def _hazards(self, life: LifeModel | None) -> Floats:
        """Return a life's mean hazard at each age; a constant one without a model."""
        if life is None:
            return np.ones(self._shape[1])
        since, until = self._ages
        reached = (np.minimum(life.cumulative_hazard(ages), 1e6) for ages in (until, since))
        return np.maximum(np.subtract(*reached) / (until - since), 1e-30)

    def _laid_out(self, cells: ClaimCells, amounts: Floats, hazards: Floats) -> Floats:
        """Sum the amounts by build and age. A claim of unknown sale is shared among the lags."""
        rows, ages = self._shape
        month = month_of(cells.built, self._clock)
        row = np.searchsorted(self.builds, month).clip(max=rows - 1)
        # A claim of a month without production counts for the whole alone.
        row = np.where(self.builds[row] == month, row, rows)
        age = np.maximum(cells.start + cells.age - cells.sold, 0)
        shares = self._shares_of_ages(hazards, int(age.max(initial=0)))
        summed = np.zeros((rows + 1, ages))
        last = np.flatnonzero(self._covered_share[-1]).max(initial=0)
        known = ~cells.sale_is_unknown
        np.add.at(summed, (row[known], np.minimum(age[known], last)), amounts[known])
        np.add.at(summed, row[~known], amounts[~known, None] * shares[age[~known]])
        summed[-1] = summed.sum(axis=0)
        return summed

    def _shares_of_ages(self, hazards: Floats, oldest: int) -> Floats:
        """Return, for each age since the build, the shares of its claims by age in service."""
        lag = np.arange(oldest + 1)[:, None] - np.arange(self._shape[1])
        # Any lag stays possible, so that a claim past the longest is not lost.
        chances = np.append(self._lag, 0)[np.clip(lag, 0, len(self._lag))] + 1e-12
        weights = (lag >= 0) * chances * hazards * self._covered_share[-1]
        return _divided(weights, weights.sum(axis=1, keepdims=True))

    def _after_lag(self, cells: UnitCells) -> UnitCells:
        """Divide the cells by the period of their sale, and keep those sold by now."""
        cells = cells.where(cells.start != NEVER)
        cell, lag = np.divmod(np.arange(len(cells) * len(self._lag)), len(self._lag))
        cells = cells.where(cell)
        sold = replace(cells, start=cells.start + lag, units=cells.units * self._lag[lag])
        return sold.where(sold.start <= self._clock.last_period)

    def _at_risk(self, cells: UnitCells) -> AtRisk:
        exposure, ahead = self._exposure, self._shape[1]
        return units_at_risk(
            cells, self._clock, delay=exposure.delay, covered=exposure.covered, periods_ahead=ahead
        )

    def _by_build(self, at_risk: AtRisk, units: Floats) -> Floats:
        summed = np.zeros(self._shape)
        np.add.at(summed, at_risk.built, units[:, : self._shape[1]])
        return summed


def _lag_in_periods(exposure: Exposure) -> Floats:
    """Return the shares of units sold 0, 1, 2 ... periods after their cell's start."""
    assert exposure.field is not None
    if exposure.field.counts_from_sale:
        return np.ones(1)
    clock = exposure.field.clock
    waits = np.arange(len(exposure.lag)) * exposure.step / clock.length(clock.period_kind)
    # Units are built all through a month, so a lag of some days ends in one of two months.
    whole, part = np.divmod(waits.round(9), 1)
    periods: Integers = np.append(whole, whole + 1).astype(int)
    shares = np.append(exposure.lag * (1 - part), exposure.lag * part)
    return np.trim_zeros(np.bincount(periods, shares), "b")


def _costs(cells: ClaimCells, price: float) -> Floats:
    """Return the cost of each cell's claims within warranty, and of its credits."""
    paid = cells.failures + cells.repeats + cells.goodwill
    cost = cells.cost + (paid - cells.costed_claims) * price
    return cost * (1 - _divided(cells.goodwill, paid))


def _divided(amounts: Floats, by: Floats) -> Floats:
    return np.divide(amounts, by, np.zeros(np.shape(amounts)), where=by > 0)
