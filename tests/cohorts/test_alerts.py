from datetime import date

import numpy as np
import polars as pl
from pytest import approx
from scipy import stats

from benchmarks import studies
from benchmarks.simulated import cut_fleet
from tests.partial_runs import statistics
from tests.projects import analyse, as_csv, simulated, write_project
from warranty.cohorts.alerts import Comparison, Threshold
from warranty.cohorts.marts.alerts import add_alerts
from warranty.exposure.at_risk import AtRisk


def alerts(counts):
    """Return the alerts of equal monthly cohorts, from failures by build month and age."""
    months = np.arange(len(counts))
    seen = (months[:, None] + months <= months[-1]).astype(float)
    at_risk = AtRisk(months, months, np.full(counts.shape, 1000.0), seen)
    return Comparison(at_risk, months[-1]).alerts(counts * seen, Threshold(1e-4, 1.25))


def test_a_bad_build_month_by_hand():
    counts = np.zeros((5, 5))
    counts[:, 0] = 2, 3, 2, 1, 30
    (alert,) = alerts(counts)
    assert (alert.first, alert.observed, alert.expected) == (4, 30, approx(2))
    assert alert.p_value == approx(stats.binom.sf(29, 38, 1 / 5))


def test_a_campaign_and_a_bad_batch_are_told_apart():
    built, age = np.indices((18, 18))
    rate = 20 * np.where(built == 5, 3, 1) * np.where(built + age == 12, 2.5, 1)
    found = alerts(np.random.default_rng(1).poisson(rate))
    assert {(alert.kind, alert.first) for alert in found} == {("cohort", 5), ("calendar", 12)}


def test_power_and_false_alarms_over_110_components():
    found = studies.alert_study(10, monthly_rate=4e-4)
    assert found["found"] >= 0.9
    assert found["most false"] <= 2


def test_alerts_find_the_planted_batches_despite_lag_and_delay(fleet):
    truth = pl.read_csv(fleet.out.parent / "truth.csv").drop_nulls("bad_build_month")
    found = fleet.tuples(
        "select product, component, strftime(period, '%Y-%m') from marts.alerts order by all"
    )
    assert found == truth.select("product", "component", "bad_build_month").rows()


def test_an_alert_is_new_once(tmp_path):
    folder = simulated(
        tmp_path / "p", products=1, components=2, bad_batches=1, failing=0.03, daily=True
    )
    assert analyse(folder).tuples("select kind, is_new from marts.alerts") == [("cohort", True)]
    assert analyse(folder).tuples("select kind, is_new from marts.alerts") == [("cohort", False)]


def test_a_calendar_alert_names_its_month(tmp_path):
    months = [f"2023-{month:02}" for month in range(1, 13)]
    claims = [
        ("pump", built, failed, 40 if failed == "2023-08" else 10)
        for built in months
        for failed in months
        if failed >= built
    ]
    files = {
        "production": as_csv("produced,units", [(m, 9000) for m in months]),
        "claims": as_csv("component,produced,failed,count", claims),
    }
    results = analyse(write_project(tmp_path, **files))
    assert results.tuples("select kind, period, observed, expected from marts.alerts") == [
        ("calendar", date(2023, 8, 1), 320, approx(80))
    ]


def test_dates_entered_monthly_raise_no_weekly_alerts(air_conditioner):
    assert air_conditioner.value("select count(*) from marts.alerts where kind = 'calendar'") == 0
    assert air_conditioner.notices("heaped_dates")


def steady_claims(folder, settings, rate_of):
    """Twelve months of 10,000 units, whose every cell has `rate_of(built)` claims at 50 each."""
    months = [f"2023-{month:02}" for month in range(1, 13)]
    claims = [
        ("pump", built, failed, count, 50 * count)
        for built in months
        for failed in months
        if failed >= built and (count := rate_of(built) // (2 if failed == built else 1))
    ]
    return write_project(
        folder,
        f"[analysis]\nwarranty = 12\n{settings}",
        production=as_csv("produced,units", [(month, 10_000) for month in months]),
        claims=as_csv("component,produced,failed,count,cost", claims),
    )


def test_neighbours_are_one_alert_that_keeps_its_date_and_can_be_marked_as_known(tmp_path):
    def night(as_of, bad_rate, settings=""):
        rates = {"2023-03": bad_rate, "2023-04": bad_rate}
        steady_claims(tmp_path, settings, lambda built: rates.get(built, 10))
        return analyse(tmp_path, as_of=as_of).row("from marts.alerts")

    first = night("2023-09-30", 40)
    assert (first["period"], first["last_period"]) == (date(2023, 3, 1), date(2023, 4, 1))
    # The two builds have had 6.5 and 5.5 months at 30 claims too many, and have 12 months left.
    assert first["excess_cost"] == approx(12 * 30 * 50, rel=0.1)
    assert first["cost_to_come"] == approx(12 * 30 * 50, rel=0.2)
    assert (first["first_raised"], first["is_new"], first["rank"]) == (date(2023, 9, 30), True, 1)

    mark = '[components.pump]\nknown_alerts = [{ period = 2023-04-01, note = "Wrong solder" }]'
    known = night("2023-12-31", 40, mark)
    assert (known["first_raised"], known["is_new"]) == (date(2023, 9, 30), False)
    assert (known["is_known"], known["note"]) == (True, "Wrong solder")
    assert night("2023-12-31", 100, mark)["is_known"] is False


def test_a_target_that_is_exceeded_or_going_to_be(tmp_path):
    def alerts_under(per_1000, rate_of):
        target = f"[components.pump]\ntarget = {{ claims_per_1000 = {per_1000}, age = 6 }}"
        found = statistics(steady_claims(tmp_path, target, rate_of))
        return found.rows("from marts.alerts where kind = 'target'")

    # One claim in 1,000 a month. The month of the build counts half, so month 6 ends at 6.5.
    assert alerts_under(7, lambda built: 10) == []
    (exceeded,) = alerts_under(6, lambda built: 10)
    assert (exceeded["period"], exceeded["claims_per_1000"]) == (date(2023, 1, 1), approx(6.5))
    (coming,) = alerts_under(13, lambda built: 30 if built >= "2023-09" else 10)
    assert coming["period"] == date(2023, 9, 1)
    assert coming["claims_per_1000"] == approx(19.5, rel=0.15)
    assert coming["cost_to_come"] > coming["excess_cost"] > 0


def test_lot_noise_and_seasons_raise_no_alerts_and_a_step_raises_one():
    def alerts_of(kind):
        fleet = cut_fleet(untidy=kind, products=2, failing=0.04, failing_sigma=0.3, seed=5)
        return fleet.marts([add_alerts]).get("alerts", pl.DataFrame())

    assert alerts_of("lots").is_empty() and alerts_of("season").is_empty()
    steps = alerts_of("supplier-change")
    assert set(steps["kind"]) == {"step"}
    assert steps.height == steps.n_unique(["product", "component"]) >= 9
