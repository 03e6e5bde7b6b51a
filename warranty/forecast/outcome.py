"""Each component's forecast and reserve, and their sum over the product."""

from dataclasses import dataclass, fields
from functools import reduce
from operator import add

import numpy as np

from warranty.forecast.claim_model import ClaimModel
from warranty.forecast.claims import expected_claims
from warranty.forecast.pooled import planned_of, project_pooled, survivors_of
from warranty.forecast.prediction import predictors
from warranty.forecast.projection import Coming, Projection
from warranty.forecast.total import ClaimDraws
from warranty.forecast.with_effects import project_with_effects
from warranty.life.draws import Draws, generator
from warranty.life.table import Floats
from warranty.study.study import Study


@dataclass(frozen=True)
class Steps:
    """Cumulative figures at the end of each forecast step. Draws add up draw by draw."""

    first: Floats
    first_draws: ClaimDraws
    paid: Floats
    paid_draws: ClaimDraws
    paid_in_step_draws: ClaimDraws  # These alone are not cumulative.
    cost: Floats  # NaN without a price.
    extrapolated: Floats

    def __add__(self, other: "Steps") -> "Steps":
        return Steps(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))


@dataclass(frozen=True)
class Reserve:
    """The rest of the cover of the units built. What cannot be known is NaN."""

    first: float
    first_draws: ClaimDraws
    extrapolated: float
    unreported: float
    cost: float
    cost_draws: Draws
    cost_of_sold: float
    present_value: float  # Of `cost_of_sold`.
    # Over the whole cover of one unit: as built so far, and built next.
    unit_claims: float
    unit_cost: float
    next_claims: float
    next_cost: float

    def __add__(self, other: "Reserve") -> "Reserve":
        return Reserve(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))


@dataclass(frozen=True)
class Outcome:
    built: Steps  # Of the units built so far.
    with_planned: Steps  # And of `future_units`.
    lognormal: Floats  # Those first failures, were a single fitted distribution lognormal.
    reserve: Reserve

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))


@dataclass(frozen=True)
class ComponentOutcome:
    own: Outcome
    # What it adds to its product. Components with hardly any failures share one unseen failure.
    in_product: Outcome


def outcome_of(study: Study, claims: ClaimModel) -> ComponentOutcome:
    if effects := study.effects.get(claims.modelled.name):
        outcome = _priced(study, claims, project_with_effects(study, claims, effects))
        return ComponentOutcome(outcome, outcome)
    drawn = predictors(study, claims.modelled)
    own = in_product = _priced(study, claims, project_pooled(study, claims, drawn.in_product))
    if drawn.alone:
        own = _priced(study, claims, project_pooled(study, claims, drawn.alone))
    return ComponentOutcome(own, in_product)


def projection_of(study: Study, claims: ClaimModel) -> Projection:
    """Return the claims to come, for a caller that needs only their expectations."""
    if effects := study.effects.get(claims.modelled.name):
        return project_with_effects(study, claims, effects)
    return project_pooled(study, claims, claims.modelled.model)


def product_outcome(components: list[ComponentOutcome]) -> Outcome:
    return reduce(add, (each.in_product for each in components))


def _priced(study: Study, claims: ClaimModel, projection: Projection) -> Outcome:
    whole = built = _steps(study, claims, projection.built)
    if projection.planned:
        whole += _steps(study, claims, projection.planned)
    lognormal = whole.first * _lognormal_ratio(study, claims)
    return Outcome(built, whole, lognormal, _reserve(study, claims, projection))


def _steps(study: Study, claims: ClaimModel, coming: Coming) -> Steps:
    steps = study.product.settings.forecast.periods
    first, paid = coming.expected.first[:steps], coming.expected.paid[:steps]

    def with_centre(counts: Draws, expected: Floats) -> ClaimDraws:
        at_steps = counts.map(lambda values: values[:, :steps])
        return ClaimDraws.of(at_steps, expected, claims.modelled.is_fitted)

    return Steps(
        first=first,
        first_draws=with_centre(coming.counts.first, first),
        paid=paid,
        paid_draws=with_centre(coming.counts.paid, paid),
        paid_in_step_draws=with_centre(coming.counts.paid_in_step, np.diff(paid, prepend=0)),
        cost=claims.pricing.cost_of(coming.expected)[:steps],
        extrapolated=coming.extrapolated[:steps],
    )


def _reserve(study: Study, claims: ClaimModel, projection: Projection) -> Reserve:
    each, built, pricing = claims.modelled, projection.built, claims.pricing
    # Without an end to the cover there is no such thing as a reserve.
    known = 1.0 if claims.cover.limit < np.inf else np.nan
    first = built.counts.first.map(lambda values: values[:, -1:])
    paid = built.counts.paid.map(lambda values: values[:, -1:])
    rng = generator(study.product.name, each.name, "cost")
    rates = study.product.settings.costs.spot_rates
    unit_claims, unit_cost = _of_one_unit(study, claims)
    return Reserve(
        first=known * built.expected.first[-1],
        first_draws=ClaimDraws.of(first * known, built.expected.first[-1:], each.is_fitted),
        extrapolated=known * built.extrapolated[-1],
        unreported=projection.unreported,
        cost=known * pricing.cost_of(built.expected)[-1],
        cost_draws=pricing.cost_draws(built.expected, paid, rng) * known,
        cost_of_sold=known * pricing.cost_of(projection.sold)[-1],
        present_value=known * pricing.present_value(projection.sold, rates) if rates else np.nan,
        unit_claims=unit_claims,
        unit_cost=unit_cost,
        next_claims=known * projection.next_unit.first[-1],
        next_cost=known * pricing.cost_of(projection.next_unit)[-1],
    )


def _of_one_unit(study: Study, claims: ClaimModel) -> tuple[float, float]:
    """Return the first failures and cost of a unit, averaged over the warranties in force."""
    product, own_limit = study.product, claims.modelled.component.own_limit
    shares = product.warranty_shares
    if np.inf in shares:
        return np.nan, np.nan
    covers = np.array([own_limit or length + product.grace for length in shares])
    expected, weights = claims.of_new_unit(covers), np.array(list(shares.values()))
    return float(weights @ expected.first_failures), float(weights @ claims.cost(expected))


def _lognormal_ratio(study: Study, claims: ClaimModel) -> Floats | float:
    """Return the claims under a lognormal fit of the life table, over those under its own fit."""
    each = claims.modelled
    effects = study.effects.get(each.name)
    if each.lognormal is None or (effects and effects.is_borrowed):
        return 1.0
    fleet = survivors_of(study, claims) + planned_of(study, claims)
    steps = study.product.step_ends
    own, lognormal = (
        expected_claims(claims.scaled(model), fleet, steps, claims.cover).first_failures
        for model in (effects.pooled if effects else each.model, each.lognormal)
    )
    return (lognormal + 1e-300) / (own + 1e-300)
