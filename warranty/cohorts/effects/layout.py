"""Lay a product's cells out on a grid: its units with their waits, and each component's claims."""

from dataclasses import replace

import numpy as np

from warranty.clock import as_day
from warranty.cohorts.effects.grid import NEXT, PLANNED, SOLD, UNSOLD, Grid, Reporting, Units
from warranty.cohorts.effects.periods import Periods
from warranty.exposure.fleet import Fleet
from warranty.exposure.product import Exposure
from warranty.life.table import Floats
from warranty.study.cells import ClaimCells, UnitCells
from warranty.study.product import Component, Product

# The longest waits, which this share of the units exceed, are cut to the longest of the rest.
_RARE_WAITS = 1e-3
# The ages of removals are rounded to this share of a period, so that few groups differ by them.
_REMOVAL_GRAIN = 1 / 8


def periods_of(product: Product) -> Periods:
    assert product.field
    cells = product.field.cells
    first = int(cells.built[cells.units > 0].min())
    return Periods.of(product.field.clock, first, product.settings.analysis.unit)


def grid_of(product: Product, exposure: Exposure, periods: Periods, limit: float | None) -> Grid:
    """Return the grid of a product's units, under a component's own cover if it has one."""
    assert product.field
    clock, cells = product.field.clock, product.field.cells.under(limit)
    cells = cells.where(cells.units > 0)
    built = Units.joined(
        [_started(cells, exposure, periods), _unsold(cells, exposure, periods, limit)]
    )
    covers = product.next_covers if limit is None else {limit: 1.0}
    next_unit = Fleet(
        -periods.edges[periods.past : periods.past + 2].mean(keepdims=True), np.ones(1)
    )
    next_build = int(built.build.max()) + 1
    units = [
        built,
        _to_be_built(PLANNED, product.planned, next_build, covers),
        _to_be_built(NEXT, next_unit, next_build, covers),
    ]
    reporting = Reporting(exposure.step * np.arange(len(exposure.delay)), exposure.delay)
    if clock.claims_from is not None:
        reporting = replace(reporting, since=clock.time_of(clock.claims_from))
    steps = product.step_ends
    return Grid.of(periods, Units.joined(units).merged(periods), reporting, steps, exposure.covered)


def known_changes(product: Product, component: Component, periods: Periods) -> tuple[int, ...]:
    """Return the first build period of each change: the one that begins nearest to its date.

    A change from before production divides nothing.
    """
    assert product.field
    clock = product.field.clock
    days = map(as_day, component.settings.changes)
    firsts = {int(np.abs(periods.edges - clock.time_of(day)).argmin()) for day in days}
    return tuple(sorted(firsts - {0}))


def placed(grid: Grid, cells: ClaimCells, amounts: Floats) -> tuple[Floats, Floats]:
    """Return an amount of each claim cell in the grid's cells: with a sale date, and without."""
    periods = grid.periods
    build, start, failed = map(periods.of_cells, (cells.built, cells.sold, cells.start + cells.age))

    def summed(keep: Floats) -> Floats:
        keep = keep & (amounts > 0)
        when = np.maximum(failed, start)[keep]
        return grid.claims_in_cells(build[keep], start[keep], when, amounts[keep])

    return summed(~cells.sale_is_unknown), summed(cells.sale_is_unknown)


def _started(cells: UnitCells, exposure: Exposure, periods: Periods) -> Units:
    """Return the units that production does not list as unsold, held back by any sales lag."""
    cells = cells.where(cells.is_started)
    build, grain = periods.of_cells(cells.built), _REMOVAL_GRAIN * periods.length
    lag = _without_tail(exposure.unknown_lag)
    waits = exposure.step * np.flatnonzero(lag)
    groups = []
    for cover in np.unique(cells.cover):
        own = cells.cover == cover
        removed_age = np.round(cells.removed_age[own] / grain) * grain
        sold = np.full(own.sum(), SOLD)
        units = Units(sold, build[own], cells.age[own], removed_age, cells.units[own]).merged(
            periods
        )
        age = np.subtract.outer(units.age, waits).ravel()
        until = np.clip(np.subtract.outer(units.until, waits), 0, cover).ravel()
        count = np.outer(units.count, lag[lag > 0]).ravel()
        role = np.where(age < 0, UNSOLD, SOLD)
        groups.append(Units(role, units.build.repeat(len(waits)), age, until, count))
    return Units.joined(groups)


def _unsold(cells: UnitCells, exposure: Exposure, periods: Periods, limit: float | None) -> Units:
    """Return the units listed as unsold. Those of every build period sell at the same pace."""
    listed, fleet = cells.where(~cells.is_started), exposure.waits.unsold.under(limit)
    soonest = np.argsort(-fleet.age, kind="stable")
    waited = -fleet.age[soonest]
    longest = waited[: len(_without_tail(fleet.units[soonest]))].max(initial=0)
    by_build = np.bincount(periods.of_cells(listed.built), listed.units)
    builds = np.flatnonzero(by_build)
    count = np.outer(by_build[builds] / max(by_build.sum(), 1e-300), fleet.units).ravel()
    age, until = (np.tile(x, len(builds)) for x in (np.maximum(fleet.age, -longest), fleet.limit))
    return Units(np.full(len(count), UNSOLD), builds.repeat(len(fleet.age)), age, until, count)


def _to_be_built(role: int, fleet: Fleet, build: int, covers: dict[float, float]) -> Units:
    fleet = fleet.where(fleet.units > 0)
    ones = np.ones(len(fleet.age), dtype=int)
    return Units.joined(
        [
            Units(role * ones, build * ones, fleet.age, cover * ones, share * fleet.units)
            for cover, share in covers.items()
        ]
    )


def _without_tail(shares: Floats) -> Floats:
    kept = int(np.searchsorted(np.cumsum(shares), (1 - _RARE_WAITS) * shares.sum()))
    return np.append(shares[:kept], shares[kept:].sum())
