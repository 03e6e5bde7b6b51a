"""Simple forecasts of first failures, which a backtest holds ours against."""

import numpy as np

from warranty.forecast.claim_model import ClaimModel
from warranty.forecast.claims import expected_claims
from warranty.forecast.pooled import survivors_of
from warranty.life.model import Parametric
from warranty.life.table import Floats
from warranty.study.study import Study

_RECENT_PERIODS = 3


def chain_ladder(claims: Floats, periods: int) -> Floats:
    """Return the cumulative claims of each of the next periods.

    `claims[c, t]` came from build period `c` in period `t`, both counted from the same first
    period. Each cohort's claims so far grow as the older cohorts' did at the same age, and no
    further than the oldest has reached.
    """
    size = len(claims)
    age_now = np.arange(size)[::-1]
    period = np.minimum(np.arange(size)[:, None] + np.arange(size), size - 1)
    by_age = np.take_along_axis(claims.cumsum(axis=1), period, axis=1)
    has_next = np.arange(size - 1) < age_now[:, None]
    before, after = ((ages * has_next).sum(axis=0) for ages in (by_age[:, :-1], by_age[:, 1:]))
    factors = np.divide(after, before, out=np.ones(size - 1), where=before > 0)
    grown = np.cumprod(np.append(1, factors))
    later = np.minimum(age_now[:, None] + np.arange(1, periods + 1), size - 1)
    return claims.sum(axis=1) @ (grown[later] / grown[age_now, None] - 1)


def constant_rate(study: Study, claims: ClaimModel) -> Floats:
    """Carry on the failures seen so far for each unit of time in warranty, whatever the age."""
    table = claims.modelled.component.table
    if table is None or not table.failures:
        return _carried_on(study, claims, 0.0)
    return _carried_on(study, claims, table.failures / float(table.count @ table.age))


def run_rate(study: Study, claims: ClaimModel) -> Floats:
    """Carry on the same rate, as it was in the last three periods."""
    assert study.product.field
    component, clock = claims.modelled.component, study.product.field.clock
    grid = study.exposure.at_risk(component.own_limit)
    failures = grid.sum_of(component.cells, component.cells.failures)
    failed_before = failures.cumsum(axis=1) - failures
    watched = np.maximum(grid.units - failed_before, 0) * grid.seen
    is_recent = grid.calendar > clock.last_period - _RECENT_PERIODS
    time = watched[is_recent].sum() * clock.length(clock.period_kind)
    return _carried_on(study, claims, failures[is_recent].sum() / time if time else 0.0)


def _carried_on(study: Study, claims: ClaimModel, rate: float) -> Floats:
    ahead = study.product.step_ends
    if not rate:
        return np.zeros(len(ahead))
    model = Parametric("exponential", 1.0, 1 / rate)
    return expected_claims(model, survivors_of(study, claims), ahead, claims.cover).first_failures
