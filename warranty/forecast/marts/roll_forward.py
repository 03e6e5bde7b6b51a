"""The reserve of the units sold, rolled forward from the last closing date."""

from dataclasses import asdict

import numpy as np

from warranty.forecast.claim_model import claim_models
from warranty.forecast.cost import ClaimTotals
from warranty.forecast.ledger import Estimate, Movement, in_cents, paid_between, roll_forward
from warranty.forecast.outcome import projection_of
from warranty.life.table import Floats
from warranty.study.product import Opening
from warranty.study.study import Study

TOPIC = "roll_forward"


def add_roll_forward(study: Study) -> None:
    product, opening = study.product, study.product.opening
    if opening is None or product.field is None:
        return
    now = _estimates(study)
    if not now or len(now) < len(study.models):
        why = "it has no reserve. A reserve needs a warranty length and a cost for claims"
        study.rows.notice("warning", TOPIC, f"There is no roll-forward, as {why}.")
        return
    clock = product.field.clock
    if (day := clock.as_setting(opening.day)) != product.settings.ledger.since:
        kind = clock.failure_kind
        message = f"Claims are dated by {kind}, so the roll-forward opens at the end of {day}."
        study.rows.notice("note", TOPIC, message)

    movements = _movements(study, opening, now, elapsed=-clock.time_of(opening.day + 1))
    cents = _balanced(movements, opening.booked)
    study.rows.add(
        "roll_forward",
        component=[*now, None],
        **clock.dated("opened", opening.day),
        **{name: np.append(each, each.sum()) / 100 for name, each in cents.items()},
    )


def _estimates(study: Study) -> dict[str, Estimate]:
    """Return the estimate of each component that has a reserve."""
    return {
        claims.modelled.name: Estimate(projection_of(study, claims), claims.pricing)
        for claims in claim_models(study)
        if claims.pricing.price and claims.cover.limit < np.inf
    }


def _movements(
    study: Study, opening: Opening, now: dict[str, Estimate], elapsed: float
) -> list[Movement]:
    then = _estimates(study.at_opening) if study.at_opening else {}
    before = (
        {each.name: each.totals for each in opening.product.components} if opening.product else {}
    )
    fleet = study.exposure.in_service
    sold_since = fleet.where((fleet.age >= 0) & (fleet.age < elapsed - 1e-9))
    movements = []
    for name, estimate in now.items():
        totals = study.models[name].component.totals
        paid = paid_between(before.get(name, ClaimTotals()), totals, estimate.pricing.mean)
        earlier = then.get(name)
        # With no claim by then, nothing was expected of it, and nothing could be accrued.
        if earlier and not earlier.projection.next_unit.paid[-1] > 0:
            earlier = None
        movements.append(roll_forward(earlier, estimate, paid, sold_since, elapsed))
    return movements


def _balanced(movements: list[Movement], booked: float | None) -> dict[str, Floats]:
    """Return the mart's columns in cents, with an entry for each component."""
    rows = [asdict(each) for each in movements]
    cents = {name: in_cents(np.array([row[name] for row in rows])) for name in rows[0]}
    refitted = cents["opening"]
    if booked is not None:
        weights = next(w for w in (refitted, cents["closing"], np.ones(len(rows))) if w.sum() > 0)
        cents["opening"] = in_cents(booked * weights / weights.sum())
    change = cents["closing"] - cents["opening"] - cents["issued"] + cents["paid"]
    from_booking = refitted - cents["opening"]
    return cents | {
        "change_of_estimate": change,
        "from_booking": from_booking,
        "from_outlook": change - cents["from_claims"] - cents["from_cost"] - from_booking,
    }
