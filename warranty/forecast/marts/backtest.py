"""The forecast for the units already built, beside simple ones, to hold against what happened."""

import numpy as np

from warranty.forecast.baselines import constant_rate, run_rate
from warranty.forecast.claim_model import claim_models
from warranty.forecast.outcome import Steps, outcome_of, product_outcome
from warranty.life.table import Floats
from warranty.study.study import Study


def add_backtest(study: Study) -> None:
    every = [each for each in claim_models(study) if each.modelled.component.from_claims]
    if not every:
        return
    outcomes = [outcome_of(study, each) for each in every]
    simple = np.array([(constant_rate(study, each), run_rate(study, each)) for each in every])
    for each, outcome, own in zip(every, outcomes, simple, strict=True):
        _add(study, each.modelled.name, outcome.own.built, False, *own)
    _add(study, None, product_outcome(outcomes).built, len(every) > 1, *simple.sum(axis=0))


def _add(
    study: Study, component: str | None, steps: Steps, is_sum: bool, naive: Floats, recent: Floats
) -> None:
    draws = steps.first_draws.corrected() if is_sum else steps.first_draws.draws
    lower, upper = draws.interval(study.confidence)
    study.rows.add(
        "backtest",
        component=component,
        periods_ahead=np.arange(1, len(steps.first) + 1),
        expected=steps.first,
        lower=np.minimum(lower, steps.first),
        upper=np.maximum(upper, steps.first),
        naive=naive,
        run_rate=recent,
    )
