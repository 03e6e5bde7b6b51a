"""The forecast for the units already built, beside a naive one, to hold against what happened."""

import numpy as np

from warranty.analysis.forecast import times_ahead
from warranty.analysis.outlook import Outlook, outlooks
from warranty.analysis.study import Study
from warranty.life.draws import generator, quantile_band
from warranty.life.model import Parametric
from warranty.life.table import Floats


def add_backtest(study: Study) -> None:
    ahead = times_ahead(study)
    forecasts: dict[str | None, list[Floats]] = {
        outlook.modelled.name: [
            outlook.expected(outlook.survivors, ahead).first_failures,
            _naive(outlook, ahead),
            outlook.counts(
                outlook.survivors,
                ahead,
                generator(study.product.name, outlook.modelled.name, "forecast"),
            ),
        ]
        for outlook in outlooks(study)
        if outlook.modelled.component.from_claims
    }
    if forecasts:
        forecasts[None] = [np.sum(parts, axis=0) for parts in zip(*forecasts.values(), strict=True)]
    for name, (expected, naive, counts) in forecasts.items():
        lower, upper = quantile_band(counts, study.confidence)
        periods = np.arange(1, len(ahead) + 1)
        study.rows.add(
            "backtest",
            component=name,
            periods_ahead=periods,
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
