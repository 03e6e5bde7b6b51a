"""Claims and cost to come, the reserve, and the cost of other warranty lengths."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from warranty.exposure.fleet import Fleet
from warranty.forecast.claims import Cover, expected_draws, new_unit
from warranty.forecast.outlook import Outlook, claimed_by, future_units, outlooks
from warranty.forecast.prediction import may_hide_wear_out, predictors, room_for_wear_out
from warranty.forecast.total import ClaimDraws
from warranty.life.draws import DRAWS, Draws, generator
from warranty.life.model import LifeModel
from warranty.life.table import Floats
from warranty.study.study import ComponentModel, Study, basis_of
from warranty.words import listing


@dataclass(frozen=True)
class Totals:
    """Everything that adds up over components. Draws add up draw by draw; an unknown is NaN."""

    cumulative: Floats
    extrapolated: Floats
    counts: ClaimDraws
    cost: Floats
    lognormal: Floats
    remaining: float
    remaining_extrapolated: float
    remaining_counts: ClaimDraws
    unreported: float
    reserve: float
    reserve_draws: Draws
    # For one new unit, by warranty length.
    unit_claims: Floats
    unit_draws: Draws
    unit_cost: Floats

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))


def times_ahead(study: Study) -> Floats:
    forecast = study.product.settings.forecast
    return forecast.step * np.arange(1, forecast.periods + 1)


def add_forecast(study: Study) -> None:
    if not (every := outlooks(study)):
        return
    settings = study.product.settings
    current = [settings.analysis.warranty] if settings.analysis.warranty else []
    usual = [*study.horizons, *(2 * length for length in current)]
    warranties = np.unique([*current, *(settings.forecast.warranties or usual)]).astype(float)
    has_units = study.product.field is not None or any(
        each.modelled.component.table for each in every
    )
    planned = future_units(study)
    has_units |= bool(len(planned.age))
    whole, room = None, {}
    for outlook in every:
        each, drawn = outlook.modelled, predictors(study, outlook.modelled)
        totals = _totals(study, outlook, drawn.in_product, planned, warranties)
        whole = totals if whole is None else whole + totals
        if drawn.alone:
            totals = _totals(study, outlook, drawn.alone, planned, warranties)
        if may_hide_wear_out(study, each):
            counts = totals.remaining_counts if each.component.limit < np.inf else totals.counts
            room[each.name] = room_for_wear_out(counts.draws, study.confidence)
        price = {
            "cost_per_claim": outlook.price and outlook.price.mean,
            "cost_source": outlook.price_source,
        }
        _add(study, totals, warranties, [each], each.name, has_units, price)
    assert whole is not None
    _add(study, whole, warranties, list(study.models.values()), None, has_units, {})
    _add_doubts(study, every, whole, room)


def _add_doubts(study: Study, every: list[Outlook], whole: Totals, room: dict[str, float]) -> None:
    if widened := sorted(filter(room.get, room), key=lambda name: -room[name]):
        message = (
            f"The claims cannot yet rule out wear-out in {listing(widened, 3)}. The expected"
            " claims assume none; the upper bounds allow for it, and are wide."
        )
        study.rows.notice("warning", "wear_out_unseen", message)
    unpriced = [
        each.modelled.name
        for each in every
        if each.price_source == "product average" or not each.price
    ]
    if unpriced and any(each.price for each in every):
        outcome = (
            "so the product's total cost is unknown"
            if np.isnan(whole.cost[-1])
            else "so the product's average stands in"
        )
        names = listing(unpriced)
        study.rows.notice(
            "warning",
            "no_cost",
            f"No cost is known for {names}, {outcome}. Set `cost` under [components.NAME].",
        )
    ratio = whole.lognormal[-1] / whole.cumulative[-1] if whole.cumulative[-1] >= 1 else 1
    if not 0.8 < ratio < 1.25:
        message = (
            "The forecast depends on the distribution: under lognormal lives it would be"
            f" {ratio:.0%} of what is shown."
        )
        study.rows.notice("warning", "distribution_matters", message)


def _totals(
    study: Study, outlook: Outlook, predictor: LifeModel, planned_units: Fleet, warranties: Floats
) -> Totals:
    each, product, exposure = outlook.modelled, study.product, study.exposure
    rng = generator(product.name, each.name, "forecast")
    ahead, limit = times_ahead(study), each.component.limit
    # The last time is the warranty's end. Without one there is no such thing as a reserve.
    to_end = np.append(ahead, np.inf if limit < np.inf else ahead[-1])
    known = 1.0 if limit < np.inf else np.nan
    future = Fleet(planned_units.age, outlook.per_unit * planned_units.units)
    built, planned = outlook.expected(outlook.survivors, to_end), outlook.expected(future, ahead)
    counts = outlook.counts(outlook.survivors, to_end, predictor, rng)
    oldest = study.observed_to([each])
    built_past = outlook.expected_past(oldest, outlook.survivors, to_end)
    cumulative = built.first_failures[:-1] + planned.first_failures
    lognormal = cumulative
    if each.lognormal:
        lognormal = outlook.expected(
            outlook.survivors + future, ahead, outlook.scaled(each.lognormal)
        ).first_failures

    remaining, paid = built.first_failures[-1], outlook.loading.paid(built)[-1]
    reserve_draws = np.full(DRAWS, np.nan)
    if outlook.price:
        reserve_draws = outlook.price.total_draws(
            counts[:, -1] * (paid / remaining if remaining else 1), rng
        )
    unreported = 0.0
    if len(exposure.delay) > 1:
        happened, reported = (
            f.units @ claimed_by(outlook.model, f.age, outlook.cover)
            for f in (exposure.in_service, exposure.known)
        )
        unreported = float(outlook.per_unit * (happened - reported))

    # A component with a warranty of its own keeps it, whatever the product's.
    lengths = (
        np.full(len(warranties), limit)
        if each.component.settings.warranty
        else warranties + product.grace
    )
    unit = outlook.of_new_unit(lengths)
    unit_draws = expected_draws(
        outlook.model, new_unit(outlook.per_unit), lengths, Cover(covered=outlook.cover.covered)
    )
    return Totals(
        cumulative=cumulative,
        extrapolated=built_past[:-1] + outlook.expected_past(oldest, future, ahead),
        counts=ClaimDraws.of(
            Draws(counts[:, :-1] + outlook.counts(future, ahead, predictor, rng)),
            cumulative,
            each.is_fitted,
        ),
        cost=outlook.cost(built)[:-1] + outlook.cost(planned),
        lognormal=lognormal,
        remaining=remaining * known,
        remaining_extrapolated=built_past[-1] * known,
        remaining_counts=ClaimDraws.of(
            Draws(counts[:, -1:] * known), built.first_failures[-1:], each.is_fitted
        ),
        unreported=unreported,
        reserve=outlook.cost(built)[-1] * known,
        reserve_draws=Draws(reserve_draws[:, None] * known),
        unit_claims=unit.first_failures,
        unit_draws=Draws(unit_draws),
        unit_cost=outlook.cost_of_new_unit(lengths)
        if outlook.loading.goodwill
        else outlook.cost(unit),
    )


def _add(
    study: Study,
    totals: Totals,
    warranties: Floats,
    members: list[ComponentModel],
    component: str | None,
    has_units: bool,
    price: dict[str, Any],
) -> None:
    rows, confidence = study.rows, study.confidence
    common = {"component": component, "basis": basis_of(members)}
    is_current = warranties == study.product.settings.analysis.warranty
    claims_now, cost_now = (
        v[is_current][0] if is_current.any() else np.nan
        for v in (totals.unit_claims, totals.unit_cost)
    )
    is_sum = len(members) > 1
    if is_sum:
        least, most = totals.unit_draws.interval_of_sum(totals.unit_claims, confidence)
    else:
        least, most = totals.unit_draws.interval(confidence)
    rows.add(
        "warranty_costs",
        warranty=warranties,
        is_current=is_current,
        claims_per_unit=totals.unit_claims,
        lower=np.minimum(least, totals.unit_claims),
        upper=np.maximum(most, totals.unit_claims),
        cost_per_unit=totals.unit_cost,
        extra_cost_per_unit=totals.unit_cost - cost_now,
        extrapolated=warranties + study.product.grace > study.observed_to(members),
        **common,
    )
    if not has_units:
        return
    counts = totals.counts.corrected() if is_sum else totals.counts.draws
    lower, upper = counts.interval(confidence)
    rows.add(
        "forecast",
        periods_ahead=np.arange(1, len(lower) + 1),
        period=_first_days(study),
        expected=np.diff(totals.cumulative, prepend=0),
        cumulative=totals.cumulative,
        cumulative_lower=np.minimum(lower, totals.cumulative),
        cumulative_upper=np.maximum(upper, totals.cumulative),
        extrapolated_claims=totals.extrapolated,
        cost=np.diff(totals.cost, prepend=0),
        cumulative_cost=totals.cost,
        lognormal_cumulative=totals.lognormal,
        **common,
    )
    # Only too little is a risk to a reserve, so its bound is one-sided.
    remaining = Draws.combine(
        lambda claims, cost: np.hstack([claims, cost]),
        [totals.remaining_counts.draws, totals.reserve_draws],
    )
    if is_sum:
        remaining *= totals.remaining_counts.corrections()
    _, (most_claims, most_cost) = remaining.interval(2 * confidence - 1)
    if study.exposure.is_understated:
        most_claims = most_cost = np.nan
    rows.add(
        "reserves",
        claims_per_unit=claims_now,
        cost_per_unit=cost_now,
        remaining_claims=totals.remaining,
        remaining_claims_upper=np.maximum(np.rint(most_claims), totals.remaining),
        extrapolated_claims=totals.remaining_extrapolated,
        unreported_claims=totals.unreported,
        reserve=totals.reserve,
        reserve_upper=np.maximum(most_cost, totals.reserve),
        **price,
        **common,
    )


def _first_days(study: Study) -> Any:
    if study.product.field is None or (clock := study.product.field.clock).is_numbered:
        return None
    forecast = study.product.settings.forecast
    return clock.first_days(forecast.step, forecast.periods)
