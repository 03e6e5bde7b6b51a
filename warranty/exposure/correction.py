"""Make each component's life tables from its cells and its product's exposure."""

from dataclasses import dataclass, replace

import numpy as np

from warranty.exposure.counted import counted_table, survivors_of, without_unseen_failures
from warranty.exposure.estimated import Watch, estimated_table
from warranty.exposure.fleet import Fleet
from warranty.exposure.groups import Grouping
from warranty.exposure.product import Exposure
from warranty.exposure.product_usage import usage_of
from warranty.exposure.product_waits import waits_of
from warranty.exposure.sharing import shared_out
from warranty.exposure.undated import spread_over_lags
from warranty.exposure.unseen import life_before_records
from warranty.life.model import LifeModel
from warranty.life.table import LifeTable
from warranty.study.cells import NEVER, ClaimCells, UnitCells
from warranty.study.product import WHOLE, Component, Product


@dataclass(frozen=True)
class _Lives:
    table: LifeTable
    survivors: Fleet | None = None
    shape_variance_factor: float = 1.0


def with_life_tables(product: Product) -> tuple[Product, Exposure]:
    """Return the product with life tables for its claims, and the exposure behind them."""
    if (field := product.field) is None:
        return product, Exposure()
    exposure = Exposure(field, waits_of(product, field), usage_of(product, field))
    compared = product.settings.analysis.compare
    groupings = {name: Grouping(field, number) for number, name in enumerate(compared)}
    components, factors = [], {}
    for each in product.components:
        if each.from_claims:
            each, factors[each.name] = _with_tables(each, field.cells, exposure, groupings)
        components.append(each)
    exposure = replace(exposure, shape_variance_factors=factors)
    return replace(product, components=components), exposure


def uncorrected_table(component: Component, units: UnitCells) -> LifeTable:
    """Return the life table as if no unit had waited, nor passed a usage limit."""
    return _counted(units.under(component.own_limit), _first_failures(component.cells)).table


def _with_tables(
    component: Component, units: UnitCells, exposure: Exposure, groupings: dict[str, Grouping]
) -> tuple[Component, float]:
    """Return the component with its life tables, and the variance factor of its shape."""
    cells = component.cells
    if cells.sharing.any():
        cells = shared_out(cells, exposure.at_risk(component.own_limit))
    claims = _first_failures(cells)
    is_estimated = exposure.blurs_ages or claims.sale_is_unknown.any()

    def lives_of(units: UnitCells, claims: ClaimCells, is_whole: bool) -> _Lives:
        if not is_estimated or not units.is_started.any():
            return _counted(units.under(component.own_limit), claims)
        watch = exposure.watch if is_whole else exposure.watch_of(units)
        return _estimated(watch.under(component.own_limit), claims, exposure, component.limit)

    whole = lives_of(units, claims, is_whole=True)
    tables = {WHOLE: whole.table}
    for column, grouping in groupings.items():
        for value, own_units, own_claims in grouping.parts(claims):
            tables[column, value] = lives_of(own_units, own_claims, is_whole=False).table
    tables = {group: table for group, table in tables.items() if table.units}
    component = replace(component, cells=cells, tables=tables, survivors=whole.survivors)
    return component, whole.shape_variance_factor


def _first_failures(cells: ClaimCells) -> ClaimCells:
    return cells.where(cells.failures > 0)


def _counted(units: UnitCells, claims: ClaimCells) -> _Lives:
    units = units.where(units.is_started)
    survivors = unclaimed = survivors_of(units, claims)
    if units.entry.any():

        def table_under(life: LifeModel) -> LifeTable:
            return counted_table(units, claims, without_unseen_failures(units, unclaimed, life))

        survivors = without_unseen_failures(units, unclaimed, life_before_records(table_under))
    staying = Fleet(units.age, survivors, units.cover).where(units.removed == NEVER)
    return _Lives(counted_table(units, claims, survivors), staying.merged())


def _estimated(watch: Watch, claims: ClaimCells, exposure: Exposure, limit: float) -> _Lives:
    failures = LifeTable(claims.age_from, claims.age_to, claims.failures)
    dated = failures.where(~claims.sale_is_unknown).merged()
    undated = failures.where(claims.sale_is_unknown).merged()

    def lives(failed_unseen: float) -> _Lives:
        def complete(failed: LifeTable) -> LifeTable:
            return estimated_table(failed, watch, exposure.covered, failed_unseen)

        if not undated.failures:
            return _Lives(complete(dated))
        spread = spread_over_lags(
            undated, exposure.lag, exposure.step, limit, lambda more: complete(dated + more)
        )
        return _Lives(spread.table, shape_variance_factor=spread.shape_variance_factor)

    if not watch.first_age:
        return lives(0.0)

    def failed_unseen(life: LifeModel) -> float:
        return float(-np.expm1(-life.cumulative_hazard(np.array([watch.first_age]))[0]))

    return lives(failed_unseen(life_before_records(lambda life: lives(failed_unseen(life)).table)))
