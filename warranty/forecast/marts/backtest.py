"""The forecast for the units already built, beside a naive one, to hold against what happened."""

import numpy as np

from warranty.forecast.claim_model import ClaimModel, claim_models
from warranty.forecast.claims import expected_claims
from warranty.forecast.outcome import outcome_of, product_outcome
from warranty.forecast.pooled import survivors_of
from warranty.life.draws import Draws
from warranty.life.model import Parametric
from warranty.life.table import Floats
from warranty.study.study import Study


def add_backtest(study: Study) -> None:
    every = [each for each in claim_models(study) if each.modelled.component.from_claims]
    outcomes = [outcome_of(study, each) for each in every]
    naive = [_naive(study, each) for each in every]
    for each, outcome, carried_on in zip(every, outcomes, naive, strict=True):
        steps = outcome.own.built
        _add(study, each.modelled.name, steps.first, carried_on, steps.first_draws.draws)
    if outcomes:
        steps = product_outcome(outcomes).built
        draws = steps.first_draws.corrected() if len(every) > 1 else steps.first_draws.draws
        _add(study, None, steps.first, np.sum(naive, axis=0), draws)


def _add(
    study: Study, component: str | None, expected: Floats, naive: Floats, draws: Draws
) -> None:
    lower, upper = draws.interval(study.confidence)
    study.rows.add(
        "backtest",
        component=component,
        periods_ahead=np.arange(1, len(expected) + 1),
        expected=expected,
        lower=lower,
        upper=upper,
        naive=naive,
    )


def _naive(study: Study, claims: ClaimModel) -> Floats:
    """Carry on the claims seen so far for each unit of time in warranty, whatever the age."""
    table, ahead = claims.modelled.component.table, study.product.step_ends
    if table is None or not table.failures:
        return np.zeros(len(ahead))
    constant_rate = Parametric("exponential", 1.0, float(table.count @ table.age) / table.failures)
    return expected_claims(
        constant_rate, survivors_of(study, claims), ahead, claims.cover
    ).first_failures
