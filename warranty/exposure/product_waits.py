"""Settle a product's sales lag and reporting delay, from its settings or its data."""

from dataclasses import dataclass
from math import hypot

import numpy as np

from warranty.exposure.fleet import Fleet
from warranty.exposure.waits import (
    NO_WAIT,
    Wait,
    estimate_waits,
    from_moments,
    from_sales,
    from_unit_shares,
)
from warranty.life.table import Floats
from warranty.study.product import Field, Product
from warranty.study.rows import Rows
from warranty.words import plural

_KINDS = ("sales_lag", "reporting_delay")
_ORIGINS = {
    "claims": "estimated from the claims",
    "production": "from production's sale dates",
    "given": "as given",
}


@dataclass(frozen=True)
class Waits:
    lag: Floats
    delay: Floats
    unsold: Fleet  # The units that production lists as unsold, by their negative age.
    error: float
    is_understated: bool


def waits_of(product: Product, units: Field, rows: Rows) -> Waits:
    clock, none = units.clock, np.zeros(1)
    step, sources = clock.length(clock.step), (units.lag_source, units.delay_source)
    waits, unsold = _given_or_estimated(product, units), Fleet.empty()
    if units.lag_source == "production" and units.waits.keys() & {"sold", "unsold"}:
        lag, to_come = from_sales(units.waits.get("sold", none), units.waits.get("unsold", none))
        waits[0] = Wait(lag)
        unsold = Fleet(step * (clock.is_midpoint / 2 - np.arange(len(to_come))), to_come).merged()

    used, is_understated = [], False
    for kind, source, wait in zip(_KINDS, sources, waits, strict=True):
        is_too_coarse = clock.step == "year" and source in ("claims", "given")
        if is_too_coarse or not wait.is_supported:
            why = "Dates by the year are too coarse" if is_too_coarse else "The data are too young"
            message = (
                f"{why} to allow for the {kind.replace('_', ' ')}. Results are uncorrected for it,"
                " and likely far too low, so the reserve has no upper bound."
            )
            rows.notice(
                "warning",
                "uncorrected",
                message + f" Give it under [{kind}]." * (not is_too_coarse),
            )
            wait, is_understated = Wait(NO_WAIT), True
        elif source:
            _add_wait(kind, source, wait, step, product.settings.analysis.unit, rows)
        used.append(wait)
    lag, delay = (np.trim_zeros(wait.shares, "b") for wait in used)
    return Waits(
        lag,
        _still_to_wait(delay, units, rows),
        unsold,
        hypot(*(wait.error for wait in used)),
        is_understated,
    )


def _given_or_estimated(product: Product, units: Field) -> list[Wait]:
    step, sources = units.clock.length(units.clock.step), (units.lag_source, units.delay_source)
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
    if "claims" not in sources or not {"age", "started"} <= units.waits.keys():
        return waits
    # A lag from elsewhere is already inside the ages that the delay is estimated against.
    lag = inputs[0] if units.lag_source == "claims" else NO_WAIT
    are_counts = [source == "claims" for source in sources]
    found = estimate_waits(units.waits["started"], units.waits["age"], [lag, inputs[1]], are_counts)
    return [found[n] if is_count else waits[n] for n, is_count in enumerate(are_counts)]


def _still_to_wait(delay: Floats, units: Field, rows: Rows) -> Floats:
    """Without report dates, an export that runs past as_of holds claims reported since."""
    clock = units.clock
    since = clock.period(max(clock.latest, clock.as_of), clock.step) - clock.period(
        clock.as_of, clock.step
    )
    if units.has_report_dates or len(delay) == 1 or not since:
        return delay
    message = (
        "The claims run past the as-of date and have no `reported`, so those reported since"
        " count too."
    )
    rows.notice("note", "hindsight", message)
    return np.append(delay[: since + 1].sum(), delay[since + 1 :])


def _add_wait(kind: str, source: str, wait: Wait, step: float, unit: str, rows: Rows) -> None:
    shares = np.trim_zeros(wait.shares, "b")
    waits = step * np.arange(len(shares))
    rows.add("waits", kind=kind, source=source, wait=waits, share=shares)
    message = (
        f"The {kind.replace('_', ' ')} averages {waits @ shares:.3g} {plural(unit)},"
        f" {_ORIGINS[source]}."
    )
    if wait.tail_family:
        message += (
            f" About {wait.hidden:.0%} of it is too long to have been seen yet, and follows a"
            f" fitted {wait.tail_family} tail. If you know better, give it under [{kind}]."
        )
    rows.notice("warning" if wait.hidden > 0.1 else "note", kind, message)
