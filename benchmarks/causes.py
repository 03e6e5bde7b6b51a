"""Drivers and the roll-forward, on simulated fleets of known truth."""

import polars as pl

from benchmarks.simulated import KEYS, cut_fleet
from warranty.cohorts.marts.alerts import add_alerts
from warranty.cohorts.marts.drivers import add_drivers
from warranty.forecast.marts.roll_forward import add_roll_forward
from warranty.simulation.attributes import BAD_SUPPLIER


def drivers_named(products, seed=0):
    """How often the bad supplier is named, and a plant that only uses it most, among 1,000 tests.

    A fifth of the units have that supplier, and fail twice as often. Each product is a project of
    its own, with five components and 208 values.
    """
    fleet = cut_fleet(
        f"[alerts]\nfalse_alarms = {0.25 * products}",
        products=products,
        attributes=3,
        dealers=200,
        bad_suppliers=1,
        months=24,
        units=2000,
        watched=0,
        failing=0.02,
        failing_sigma=0,
        seed=seed,
    )
    rows = fleet.marts([add_drivers])["drivers"].drop_nulls("component")
    rows = rows.join(fleet.truth.select(*KEYS, "bad_supplier"), on=KEYS)
    is_planted = pl.col("value").eq_missing(pl.col("bad_supplier"))
    bad = rows.filter(is_planted & (pl.col("observed") >= 120))
    beside = rows.filter(pl.col("bad_supplier") == BAD_SUPPLIER, value="West")
    return {
        "suppliers": bad.height,
        "their claims": bad["observed"].median(),
        "supplier named": bad["is_significant"].mean(),
        "plant named": beside["is_significant"].mean(),
        "false a project": rows.filter(~is_planted, is_significant=True).height / products,
    }


def alerts_with_a_false_driver(products, seed=0):
    """The share of alerts on a bad build month that name a driver, though no value is at fault."""
    plan = {"components": 2, "bad_batches": 2, "failing": 0.02, "watched": 0, "units": 2000}
    fleet = cut_fleet(products=products, attributes=3, seed=seed, **plan)
    alerts = fleet.marts([add_alerts])["alerts"]
    named = alerts["driver_value"].count() if "driver_value" in alerts.columns else 0
    return {"alerts": alerts.height, "with a driver": named / alerts.height}


def changes_of_estimate(products, seed=0, **plan):
    """The signed change of estimate over the last six months, as a share of the opening reserve."""
    fleet = cut_fleet("[ledger]\nfrom = 2023-06-30", products=products, seed=seed, **plan)
    rows = fleet.marts([add_roll_forward])["roll_forward"].filter(pl.col("component").is_null())
    shares = rows["change_of_estimate"] / rows["opening"]
    return {"mean": shares.mean(), "sd": shares.std()}
