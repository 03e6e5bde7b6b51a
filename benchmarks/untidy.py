"""Forecasts, reserves, findings and alerts on simulated fleets that are untidy in known ways."""

import numpy as np
import polars as pl

from benchmarks.chain_ladder import chain_ladder
from benchmarks.simulated import KEYS, CutFleet
from warranty.cohorts.marts.alerts import add_alerts
from warranty.cohorts.marts.effects import add_effects
from warranty.forecast.marts.forecast import add_forecast

RESULTS = [add_effects, add_forecast, add_alerts]
# The finding that each kind of fleet should have.
PLANTED = {
    "lots": "lots",
    "design-fix": "step",
    "supplier-change": "step",
    "learning": "trend",
    "season": "season",
    "shocks": "spell",
    "lasting-shocks": "spell",
    "campaign": "campaign",
    "early-mode": "step",
}
IS_COMPONENT = pl.col("component").is_not_null()


def scores(real, expected, lower, upper):
    """Return the share held, the bias, the error, and the interval score on the log of counts."""
    real, expected, lower, upper = (np.asarray(x, float) for x in (real, expected, lower, upper))
    log_real, log_lower, log_upper = np.log1p([real, lower, upper])
    missed_by = np.maximum(log_lower - log_real, 0) + np.maximum(log_real - log_upper, 0)
    return {
        "held": np.mean(missed_by == 0),
        "bias": expected.sum() / real.sum() - 1,
        "error": np.abs(expected - real).sum() / real.sum(),
        "interval score": np.mean(log_upper - log_lower + 40 * missed_by),
        "width": np.median((upper - lower) / expected),
    }


def forecast_scores(fleet: CutFleet, marts, ahead, of_products=False):
    keys = ["product"] if of_products else KEYS
    rows = marts["forecast"].filter(of_products != IS_COMPONENT, periods_ahead=ahead)
    rows = rows.join(fleet.came(ahead, keys), on=keys)
    return scores(rows["real"], *(rows[f"cumulative_all{end}"] for end in ("", "_lower", "_upper")))


def chain_ladder_scores(fleet: CutFleet, ahead=12):
    came = fleet.came(ahead)
    found = [chain_ladder(fleet.triangle(*names), ahead) for names in came.select(KEYS).rows()]
    return scores(came["real"], *np.transpose(found))


def reserve_scores(fleet: CutFleet, marts):
    rows = marts["reserves"].join(fleet.came(fleet.plan.watched), on=KEYS)
    return {
        "bias": rows["reserve"].sum() / rows["real_cost"].sum() - 1,
        "held": (rows["real_cost"] <= rows["reserve_upper"]).mean(),
    }


def share_with(fleet: CutFleet, marts, mart, **equal):
    """Return the share of the components that have such a row."""
    if mart not in marts:
        return 0.0
    return marts[mart].filter(IS_COMPONENT, **equal).n_unique(KEYS) / fleet.truth.height


def measured(fleet: CutFleet):
    marts, kind = fleet.marts(RESULTS), fleet.plan.untidy
    planted = {"kind": PLANTED[kind]} if kind in PLANTED else {}
    return {
        "1 month": forecast_scores(fleet, marts, 1),
        "12 months": forecast_scores(fleet, marts, 12),
        "chain ladder": chain_ladder_scores(fleet),
        "reserve": reserve_scores(fleet, marts),
        "named": share_with(fleet, marts, "findings", **planted),
        "two modes": share_with(fleet, marts, "component_fits", modes=2),
        "alerts": len(marts.get("alerts", [])),
    }
