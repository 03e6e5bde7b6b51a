"""The forecast for the units already built, beside a naive one, to hold against what happened."""

from functools import reduce
from operator import add

import numpy as np

from warranty.forecast.marts.forecast import times_ahead
from warranty.forecast.outlook import Outlook, outlooks
from warranty.forecast.prediction import predictors
from warranty.forecast.total import ClaimDraws
from warranty.life.draws import Draws, generator
from warranty.life.model import Parametric
from warranty.life.table import Floats
from warranty.study.study import Study


def add_backtest(study: Study) -> None:
    ahead, parts = times_ahead(study), []
    for outlook in outlooks(study):
        each = outlook.modelled
        if not each.component.from_claims:
            continue
        drawn, rng = predictors(study, each), generator(study.product.name, each.name, "forecast")
        expected, naive = (
            outlook.expected(outlook.survivors, ahead).first_failures,
            _naive(outlook, ahead),
        )
        draws = Draws(outlook.counts(outlook.survivors, ahead, drawn.in_product, rng))
        parts.append((expected, naive, ClaimDraws.of(draws, expected, each.is_fitted)))
        if drawn.alone:
            draws = Draws(outlook.counts(outlook.survivors, ahead, drawn.alone, rng))
        _add(study, each.name, expected, naive, draws)
    if parts:
        expected, naive, counts = (reduce(add, column) for column in zip(*parts, strict=True))
        _add(study, None, expected, naive, counts.corrected() if len(parts) > 1 else counts.draws)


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


def _naive(outlook: Outlook, ahead: Floats) -> Floats:
    """Carry on the claims seen so far for each unit of time in warranty, whatever the age."""
    table = outlook.modelled.component.table
    if table is None or not table.failures:
        return np.zeros(len(ahead))
    constant_rate = Parametric("exponential", 1.0, float(table.count @ table.age) / table.failures)
    return outlook.expected(outlook.survivors, ahead, constant_rate).first_failures
