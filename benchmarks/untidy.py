"""Forecasts, reserves, findings and alerts on simulated fleets that are untidy in known ways."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from benchmarks.chain_ladder import chain_ladder
from benchmarks.simulated import KEYS, CutFleet, cut_fleet, marts_of, products_in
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


def against_pooled(fleet: CutFleet):
    """What allowing for effects costs, 12 months ahead, where there are none."""
    own, pooled = (
        forecast_scores(fleet, fleet.marts([add_forecast], forecast={"model": model}), 12)
        for model in ("effects", "pooled")
    )
    return {name: own[name] / pooled[name] for name in ("error", "width")}


def shared_totals(kind, products):
    """How often a product's total is held, where its 20 components share the calendar."""
    fleet = cut_fleet(untidy=kind, products=products, components=20, shared_calendar=True, seed=1)
    marts = fleet.marts([add_forecast])
    return {ahead: forecast_scores(fleet, marts, ahead, True)["held"] for ahead in (1, 12)}


def rising_costs(products):
    fleet = cut_fleet(products=products, inflation=0.06, cost_growth=0.5, seed=2)
    return reserve_scores(fleet, fleet.marts([add_forecast]))


def two_modes_found(products):
    """The share of clear two-mode components that are called so, under lots, seasons and shocks."""
    plan = {"two_mode_share": 1, "failing": 0.03, "failing_sigma": 0.3, "seed": 3}
    fleet = cut_fleet(untidy="mix", products=products, **plan)
    return share_with(fleet, fleet.marts([]), "component_fits", modes=2)


def young_successors(count, seed, is_alike=True):
    """Expected over real claims to come, from 12 months of early failures with wear-out ahead.

    The predecessor has 60 months. It has the same curve at another level, or a rising one.
    """
    rng, cover, units = np.random.default_rng(seed), 36, 10_000
    ages = np.append(0, np.minimum(np.arange(cover + 1) + 0.5, cover)) / cover
    production, claims, real = [], [], 0
    for part in range(count):
        curve = 0.4 * ages ** rng.uniform(0.6, 0.9) + 0.6 * ages ** rng.uniform(4, 6)
        lives = {
            "old": (60, 0.02 * (curve if is_alike else ages**2)),
            "new": (12, 0.02 * rng.choice([0.5, 2]) * curve),
        }
        for product, (months, hazard) in lives.items():
            built, age = np.indices((months, cover + 1))
            built += 61 - months
            failed = rng.poisson(units * np.diff(-np.expm1(-hazard)), built.shape)
            is_known = built + age <= 60
            real += failed[~is_known].sum() if product == "new" else 0
            cells = zip(
                *(x[is_known & (failed > 0)] for x in (built, built + age, failed)), strict=True
            )
            claims += [(product, f"part {part}", *map(int, cell)) for cell in cells]
            production += [] if part else [(product, int(month), units) for month in built[:, 0]]

    def forecast(like):
        with TemporaryDirectory() as scratch:
            folder = Path(scratch)
            for name, rows, header in (
                ("production", production, ["product", "produced", "units"]),
                ("claims", claims, ["product", "component", "produced", "failed", "count"]),
            ):
                pl.DataFrame(rows, header, orient="row").write_csv(folder / f"{name}.csv")
            inputs = 'inputs = { production = "production.csv", claims = "claims.csv" }'
            (folder / "warranty.toml").write_text(f"{inputs}\nanalysis.warranty = {cover}\n{like}")
            new = [each for each in products_in(folder) if each.name == "new"]
            return marts_of(new, [add_forecast])

    def share_of_real(marts):
        return marts["reserves"].filter(~IS_COMPONENT)["remaining_claims"].item() / real

    borrowing = forecast('products.new.like = "old"')
    topics = list(borrowing["notices"]["topic"]) if "notices" in borrowing else []
    return {
        "like": share_of_real(borrowing),
        "alone": share_of_real(forecast("")),
        "warned": topics.count("unlike_predecessor") / count,
    }
