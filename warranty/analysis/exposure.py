"""Correct a product's life tables for sales lag, reporting delay and a usage limit."""

from dataclasses import dataclass, field, replace
from functools import partial
from math import hypot

import numpy as np

from warranty.analysis.rows import Rows
from warranty.analysis.subject import WHOLE, Component, Field, Product
from warranty.analysis.usage import usage_rate
from warranty.exposure.fleet import Coverage, Fleet, exposed
from warranty.exposure.undated import spread_over_lags
from warranty.exposure.usage import UsageRate
from warranty.exposure.waits import (
    NO_WAIT,
    Wait,
    estimate_waits,
    from_moments,
    from_sales,
    from_unit_shares,
)
from warranty.life.fit import fit_all
from warranty.life.table import Floats, LifeTable
from warranty.words import plural

_KINDS = ("sales_lag", "reporting_delay")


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
    shape_variance_factors: dict[str, float] = field(default_factory=dict)


def correct_exposure(product: Product, rows: Rows) -> tuple[Product, Exposure]:
    """Return the product with corrected life tables, and the exposure behind them."""
    if (units := product.field) is None:
        return product, Exposure()
    clock = units.clock
    step = clock.length(clock.step)
    lag, delay, unsold, error = _waits(product, units, rows)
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
        error=error,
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
    return replace(product, components=components), exposure


def _waits(product: Product, units: Field, rows: Rows) -> tuple[Floats, Floats, Fleet, float]:
    """Return the sales lag, the reporting delay, the units listed as unsold, and the error."""
    step = units.clock.length(units.clock.step)
    sources = units.lag_source, units.delay_source
    inputs = []
    for kind, margin, source in zip(_KINDS, ("lag", "delay"), sources, strict=True):
        given = getattr(product.settings, kind)
        if source == "given" and given.shares:
            inputs.append(from_unit_shares(given.shares, step))
        elif source == "given":
            inputs.append(from_moments(given.mean, given.sd or given.mean, step))
        else:
            inputs.append(units.waits.get(margin, NO_WAIT) if source == "claims" else NO_WAIT)
    waits = [Wait(shares) for shares in inputs]
    if "claims" in sources and {"age", "started"} <= units.waits.keys():
        # A given lag is already inside the ages that the delay is estimated against.
        lag = inputs[0] if sources[0] == "claims" else NO_WAIT
        are_counts = [source == "claims" for source in sources]
        found = estimate_waits(
            units.waits["started"], units.waits["age"], [lag, inputs[1]], are_counts
        )
        waits = [
            new if is_count else old
            for new, old, is_count in zip(found, waits, are_counts, strict=True)
        ]
    unsold = Fleet.empty()
    if sources[0] == "production" and units.waits.get("sold", np.zeros(1)).any():
        lag, to_come = from_sales(units.waits["sold"], units.waits.get("unsold", np.zeros(1)))
        waits[0] = Wait(lag)
        unsold = Fleet(
            step * (units.clock.is_midpoint / 2 - np.arange(len(to_come))), to_come
        ).merged()
    lag, delay = (
        _reported(kind, source, wait, step, product.settings.analysis.unit, rows)
        for kind, source, wait in zip(_KINDS, sources, waits, strict=True)
    )
    return lag, delay, unsold, hypot(*(wait.error for wait in waits if wait.is_supported))


def _reported(
    kind: str, source: str | None, wait: Wait, step: float, unit: str, rows: Rows
) -> Floats:
    """Record a wait, and return the shares to correct with."""
    name, shares = kind.replace("_", " "), np.trim_zeros(wait.shares, "b")
    if source is None:
        return NO_WAIT
    if not wait.is_supported:
        message = (
            f"The {name} is too long for these data to show. Results are uncorrected for it, and"
            f" likely far too low. Give it under [{kind}]."
        )
        rows.notice("warning", "uncorrected", message)
        return NO_WAIT
    waits = step * np.arange(len(shares))
    rows.add("waits", kind=kind, source=source, wait=waits, share=shares)
    origin = {"claims": "estimated from the claims", "production": "from production's sale dates"}
    message = (
        f"The {name} averages {waits @ shares:.3g} {plural(unit)},"
        f" {origin.get(source, 'as given')}."
    )
    if wait.tail_family:
        message += (
            f" About {wait.hidden:.0%} of it is too long to have been seen yet, and follows a"
            " fitted"
            f" {wait.tail_family} tail. If you know better, give it under [{kind}]."
        )
    rows.notice("warning" if wait.hidden > 0.1 else "note", kind, message)
    return shares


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
