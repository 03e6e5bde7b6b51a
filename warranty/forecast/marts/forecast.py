"""Claims and cost to come, and the reserve."""

from typing import Any

import numpy as np

from warranty.forecast.claim_model import ClaimModel, claim_models
from warranty.forecast.marts.cost_notices import add_cost_notices
from warranty.forecast.outcome import Outcome, Reserve, outcome_of, product_outcome
from warranty.forecast.prediction import may_hide_wear_out, room_for_wear_out
from warranty.forecast.pricing import Pricing
from warranty.forecast.total import ClaimDraws
from warranty.life.table import Floats
from warranty.study.study import Study, basis_of
from warranty.words import listing

# A forecast depends on its distribution if a lognormal's differs by more than this factor.
_DISTRIBUTION_MATTERS = 1.25


def add_forecast(study: Study) -> None:
    every, product = claim_models(study), study.product
    if not every:
        return
    outcomes = [outcome_of(study, claims) for claims in every]
    whole = product_outcome(outcomes)
    _warn_of_wear_out(study, every, [each.own for each in outcomes])
    add_cost_notices(study, every, [each.own for each in outcomes])
    _warn_of_distribution(study, whole)
    has_tables = any(claims.modelled.component.table for claims in every)
    if not (product.field or has_tables or product.planned.units.any()):
        return
    for claims, outcome in zip(every, outcomes, strict=True):
        named = {"component": claims.modelled.name, "basis": claims.modelled.basis}
        _add_steps(study, outcome.own, False, **named)
        _add_reserve(study, outcome.own.reserve, False, **named, **_price(claims.pricing))
    is_sum, basis = len(every) > 1, basis_of(list(study.models.values()))
    _add_steps(study, whole, is_sum, component=None, basis=basis)
    _add_reserve(study, whole.reserve, is_sum, component=None, basis=basis)


def _price(pricing: Pricing) -> dict[str, Any]:
    if pricing.price is None:
        return {}
    return {
        "cost_per_claim": pricing.mean,
        "cost_source": pricing.source,
        "inflation": pricing.inflation,
        "growth_with_age": pricing.growth_with_age,
    }


def _add_steps(study: Study, outcome: Outcome, is_sum: bool, **named: Any) -> None:
    steps = outcome.with_planned

    def with_bounds(name: str, expected: Floats, claims: ClaimDraws) -> dict[str, Floats]:
        lower, upper = (claims.corrected() if is_sum else claims.draws).interval(study.confidence)
        return {
            name: expected,
            f"{name}_lower": np.minimum(lower, expected),
            f"{name}_upper": np.maximum(upper, expected),
        }

    study.rows.add(
        "forecast",
        periods_ahead=np.arange(1, len(steps.first) + 1),
        **_dates(study),
        has_future_units=bool(study.product.planned.units.any()),
        expected=np.diff(steps.first, prepend=0),
        **with_bounds("cumulative", steps.first, steps.first_draws),
        **with_bounds("cumulative_all", steps.paid, steps.paid_draws),
        **with_bounds("expected_all", np.diff(steps.paid, prepend=0), steps.paid_in_step_draws),
        extrapolated_claims=steps.extrapolated,
        cost=np.diff(steps.cost, prepend=0),
        cumulative_cost=steps.cost,
        lognormal_cumulative=outcome.lognormal,
        **named,
    )


def _add_reserve(study: Study, reserve: Reserve, is_sum: bool, **named: Any) -> None:
    corrections = reserve.first_draws.corrections() if is_sum else 1.0
    # Only too little is a risk to a reserve, so its bound is one-sided.
    one_sided = 2 * study.confidence - 1
    _, (most_claims,) = (reserve.first_draws.draws * corrections).interval(one_sided)
    _, (most_cost,) = (reserve.cost_draws * corrections).interval(one_sided)
    if study.exposure.is_understated:
        most_claims = most_cost = np.nan
    study.rows.add(
        "reserves",
        claims_per_unit=reserve.unit_claims,
        cost_per_unit=reserve.unit_cost,
        next_claims_per_unit=reserve.next_claims,
        next_cost_per_unit=reserve.next_cost,
        remaining_claims=reserve.first,
        remaining_claims_upper=np.maximum(np.rint(most_claims), reserve.first),
        extrapolated_claims=reserve.extrapolated,
        unreported_claims=reserve.unreported,
        reserve=reserve.cost,
        reserve_upper=np.maximum(most_cost, reserve.cost),
        reserve_sold=reserve.cost_of_sold,
        present_value=reserve.present_value,
        **named,
    )


def _warn_of_wear_out(study: Study, every: list[ClaimModel], outcomes: list[Outcome]) -> None:
    room = {}
    for claims, outcome in zip(every, outcomes, strict=True):
        if may_hide_wear_out(study, claims.modelled):
            furthest = outcome.reserve if claims.cover.limit < np.inf else outcome.with_planned
            room[claims.modelled.name] = room_for_wear_out(
                furthest.first_draws.draws, study.confidence
            )
    if widened := sorted((name for name in room if room[name]), key=lambda name: -room[name]):
        message = (
            f"The claims cannot yet rule out wear-out in {listing(widened, 3)}. The expected"
            " claims assume none; the upper bounds allow for it, and are wide."
        )
        study.rows.notice("warning", "wear_out_unseen", message)


def _warn_of_distribution(study: Study, outcome: Outcome) -> None:
    if (expected := outcome.with_planned.first[-1]) < 1:
        return
    ratio = outcome.lognormal[-1] / expected
    if not 1 / _DISTRIBUTION_MATTERS < ratio < _DISTRIBUTION_MATTERS:
        message = (
            "The forecast depends on the distribution: under lognormal lives it would be"
            f" {ratio:.0%} of what is shown."
        )
        study.rows.notice("warning", "distribution_matters", message)


def _dates(study: Study) -> dict[str, Any]:
    """Return the first and the last day of each step, or its period numbers."""
    if study.product.field is None:
        return {}
    clock = study.product.field.clock
    edges = [clock.day_after(time) for time in (0, *study.product.step_ends)]
    last_days = [day - 1 for day in edges[1:]]
    return clock.dated("period", edges[:-1]) | clock.dated("period_end", last_days)
