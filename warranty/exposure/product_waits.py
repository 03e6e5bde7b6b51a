"""Settle a product's sales lag and reporting delay, from its settings or its data."""

from dataclasses import dataclass, field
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
    sized,
)
from warranty.life.table import Floats
from warranty.notices import Notice
from warranty.settings.analysis import Wait as WaitSettings
from warranty.study.cells import NEVER
from warranty.study.product import Field, Product

LAG, DELAY = "sales_lag", "reporting_delay"


@dataclass(frozen=True, eq=False)
class ProductWaits:
    # The shares of units that wait 0, 1, 2 ... steps for their sale, and of failures for a report.
    lag: Floats = field(default_factory=NO_WAIT.copy)
    delay: Floats = field(default_factory=NO_WAIT.copy)
    # The units that production lists as unsold, by their negative age.
    unsold: Fleet = field(default_factory=Fleet.empty)
    error: float = 0.0
    is_understated: bool = False
    # The waits that are corrected for, by kind, each with where it comes from.
    used: dict[str, tuple[str, Wait]] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()


def waits_of(product: Product, units: Field) -> ProductWaits:
    waits, unsold = _given_or_estimated(product, units), Fleet.empty()
    if units.lag_source == "production" and units.waits.keys() & {"sold", "unsold"}:
        none = np.zeros(1)
        lag, to_come = from_sales(units.waits.get("sold", none), units.waits.get("unsold", none))
        waits[LAG], unsold = Wait(lag), _unsold(units, to_come)

    used, notices = {}, []
    for kind, source in ((LAG, units.lag_source), (DELAY, units.delay_source)):
        is_too_coarse = units.clock.step == "year" and source in ("claims", "given")
        if is_too_coarse or not waits[kind].is_supported:
            notices.append(_uncorrected(kind, is_too_coarse))
            waits[kind] = Wait(NO_WAIT)
        elif source:
            used[kind] = (source, waits[kind])
    is_understated = bool(notices)

    delay = np.trim_zeros(waits[DELAY].shares, "b")
    if len(delay) > 1 and (since := _steps_of_hindsight(units)):
        delay = np.append(delay[: since + 1].sum(), delay[since + 1 :])
        message = (
            "The claims run past the as-of date and have no `reported`, so those reported since"
            " count too."
        )
        notices.append(Notice("note", "hindsight", message))
    return ProductWaits(
        lag=np.trim_zeros(waits[LAG].shares, "b"),
        delay=delay,
        unsold=unsold,
        error=hypot(waits[LAG].error, waits[DELAY].error),
        is_understated=is_understated,
        used=used,
        notices=tuple(notices),
    )


def _given_or_estimated(product: Product, units: Field) -> dict[str, Wait]:
    step, counts = units.clock.length(units.clock.step), units.waits
    lag = _given(product.settings.sales_lag, step) if units.lag_source == "given" else NO_WAIT
    delay = NO_WAIT
    if units.delay_source == "given":
        delay = _given(product.settings.reporting_delay, step)
    waits = {LAG: Wait(lag), DELAY: Wait(delay)}

    estimates_lag, estimates_delay = units.lag_source == "claims", units.delay_source == "claims"
    if not (estimates_lag or estimates_delay) or not {"age", "watched_to"} <= counts.keys():
        return waits
    span = len(counts["started"])
    began, ended = (np.cumsum(sized(counts[key], span)) for key in ("watched_from", "watched_to"))
    found_lag, found_delay = estimate_waits(
        started=counts["started"],
        watched=began - np.append(0, ended[:-1]),
        ages=counts["age"],
        # A lag from elsewhere is already inside the ages that the delay is estimated against.
        waits=[
            counts["lag"] if estimates_lag else NO_WAIT,
            counts["delay"] if estimates_delay else delay,
        ],
        are_counts=[estimates_lag, estimates_delay],
    )
    if estimates_lag:
        waits[LAG] = found_lag
    if estimates_delay:
        waits[DELAY] = found_delay
    return waits


def _given(given: WaitSettings, step: float) -> Floats:
    if given.mean is None:
        return from_unit_shares(given.shares or [1.0], step)
    return from_moments(given.mean, given.sd or given.mean, step)


def _unsold(units: Field, to_come: Floats) -> Fleet:
    """Return the unsold units, from their numbers by the steps until they sell."""
    clock, cells = units.clock, units.cells
    sold_within_step = 0.5 if clock.is_midpoint else 0.0
    ages = clock.length(clock.step) * (sold_within_step - np.arange(len(to_come)))
    stock = cells.where(~cells.is_started & (cells.removed == NEVER) & (cells.units > 0))
    unsold = Fleet.empty()
    for cover in np.unique(stock.cover):
        share = stock.units[stock.cover == cover].sum() / stock.units.sum()
        unsold += Fleet(ages, share * to_come).under(cover)
    return unsold.merged()


def _uncorrected(kind: str, is_too_coarse: bool) -> Notice:
    why = "Dates by the year are too coarse" if is_too_coarse else "The data are too young"
    message = (
        f"{why} to allow for the {kind.replace('_', ' ')}. Results are uncorrected for it, and"
        " likely far too low, so the reserve has no upper bound."
    )
    if not is_too_coarse:
        message += f" Give it under [{kind}]."
    return Notice("warning", "uncorrected", message)


def _steps_of_hindsight(units: Field) -> int:
    """Without report dates, an export that runs past as_of holds the claims reported since."""
    clock = units.clock
    if units.has_report_dates:
        return 0
    return max(clock.period(clock.latest, clock.step) - clock.period(clock.as_of, clock.step), 0)
