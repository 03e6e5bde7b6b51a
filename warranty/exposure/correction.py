"""Correct a product's life tables for sales lag, reporting delay and a usage limit."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from warranty.exposure.fleet import Coverage, Fleet, exposed
from warranty.exposure.marts import usage_rate
from warranty.exposure.product_waits import waits_of
from warranty.exposure.undated import spread_over_lags
from warranty.exposure.usage import UsageRate
from warranty.exposure.waits import (
    NO_WAIT,
)
from warranty.life.fit import fit_all
from warranty.life.table import Floats, LifeTable
from warranty.study.product import WHOLE, Component, Product
from warranty.study.rows import Rows


@dataclass(frozen=True)
class Exposure:
    # Every unit built, by its age in service; and by the age up to which its claims are in.
    in_service: Fleet = field(default_factory=Fleet.empty)
    known: Fleet = field(default_factory=Fleet.empty)
    # The units that production lists as unsold, among the latter.
    unsold: Fleet = field(default_factory=Fleet.empty)
    delay: Floats = field(default_factory=NO_WAIT.copy)
    step: float = 1.0
    usage_rate: UsageRate | None = None
    covered: Coverage | None = None
    is_corrected: bool = False
    # The relative standard error of the exposure, which all components share.
    error: float = 0.0
    # True where a lag or delay is known to matter, but could not be corrected for.
    is_understated: bool = False
    shape_variance_factors: dict[str, float] = field(default_factory=dict)


def correct_exposure(product: Product, rows: Rows) -> tuple[Product, Exposure]:
    """Return the product with corrected life tables, and the exposure behind them."""
    if (units := product.field) is None:
        return product, Exposure()
    clock = units.clock
    step = clock.length(clock.step)
    waits = waits_of(product, units, rows)
    lag, delay, unsold = waits.lag, waits.delay, waits.unsold
    rate, limit = usage_rate(product, units, rows), product.settings.usage.limit
    covered = partial(rate.covered, limit=limit) if rate and limit else None

    def held_back(fleet: Fleet, shares: Floats) -> Fleet:
        return fleet.delayed(shares, step, 0 if clock.counts_months else clock.length("day"))

    # Where production has sale dates, ages in service are known and need no lag.
    before_sale = NO_WAIT if units.lag_source == "production" else lag
    known = {g: held_back(f, np.convolve(before_sale, delay)) for g, f in units.in_service.items()}
    exposure = Exposure(
        in_service=held_back(units.in_service[WHOLE], before_sale) + unsold,
        known=known[WHOLE] + held_back(unsold, delay),
        unsold=held_back(unsold, delay),
        delay=delay,
        step=step,
        usage_rate=rate,
        covered=covered,
        error=waits.error,
        is_understated=waits.is_understated,
        is_corrected=len(before_sale) > 1
        or len(delay) > 1
        or covered is not None
        or any(component.undated for component in product.components),
    )
    if not exposure.is_corrected or not len(known[WHOLE].age):
        return product, exposure

    def corrected(component: Component) -> Component:
        tables = {}
        for group in component.tables.keys() | component.undated.keys():
            dated = component.tables.get(group, LifeTable.from_rows([]))

            def complete(
                more: LifeTable, group: tuple[str, str] = group, dated: LifeTable = dated
            ) -> LifeTable:
                return exposed(
                    dated.where(dated.failed) + more, known[group], component.limit, covered
                )

            if group not in known:
                continue
            if group not in component.undated:
                tables[group] = complete(LifeTable.from_rows([]))
                continue
            spread = spread_over_lags(
                component.undated[group], lag, step, component.limit, complete
            )
            tables[group] = spread.table
            if group == WHOLE:
                exposure.shape_variance_factors[component.name] = spread.shape_variance_factor
        return replace(component, tables=tables)

    components = [corrected(each) if each.from_claims else each for each in product.components]
    _add_changes(product, components, rows)
    if product.settings.analysis.compare and len(before_sale) > 1:
        message = (
            "Compared groups share one sales lag here. A group that sells faster looks worse than"
            " it is; only sale dates in production can rule that out."
        )
        rows.notice("warning", "pooled_lag", message)
    return replace(product, components=components), exposure


def _add_changes(product: Product, corrected: list[Component], rows: Rows) -> None:
    pairs = []
    for before, after in zip(product.components, corrected, strict=True):
        if before.from_claims and after.table and after.table.failures:
            parts = [tables[WHOLE] for tables in (before.tables, before.undated) if WHOLE in tables]
            pairs.append((after, sum(parts[1:], parts[0]), after.table))
    fits = zip(
        fit_all([raw for _, raw, _ in pairs]), fit_all([t for _, _, t in pairs]), strict=True
    )
    for (component, _, table), (raw, fixed) in zip(pairs, fits, strict=True):
        if raw and fixed:
            age = component.limit if np.isfinite(component.limit) else table.oldest_age
            rows.add(
                "exposure_corrections",
                component=component.name,
                age=age,
                uncorrected_shape=raw.shape,
                shape=fixed.shape,
                uncorrected_failing=1 - raw.curve().reliability(age)[0],
                failing=1 - fixed.curve().reliability(age)[0],
            )
