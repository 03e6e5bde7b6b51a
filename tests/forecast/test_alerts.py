from datetime import date

import numpy as np
import polars as pl
from pytest import approx
from scipy import stats

from benchmarks import studies
from tests.projects import analyse, as_csv, simulated, write_project
from warranty.cohorts.alerts import Comparison, Threshold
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
