"""Build and calendar effects: on small awkward fleets, and on simulated ones of known truth."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from pytest import approx

from benchmarks import untidy
from benchmarks.simulated import cut_fleet
from tests.partial_runs import statistics
from tests.projects import as_csv, simulated, write_project

FLEETS = Path(__file__).parent.parent / "cases" / "fleets"
WHOLE_FORECAST = "from marts.forecast where component is null and periods_ahead = ?"


def test_a_spike_that_has_passed_is_an_alert_and_no_wear_out():
    results = statistics(FLEETS / "one-bad-month")

    assert 114 <= results.row(WHOLE_FORECAST, 12)["cumulative"] <= 210
    failing = "select 1 - reliability from marts.system_reliability where is_warranty_end"
    assert 0.06 <= results.value(failing) <= 0.10
    assert results.tuples("select kind from marts.alerts") == [("calendar",)]
    assert results.value("select modes from marts.component_fits") == 1


def test_noisy_months_widen_the_interval():
    month = statistics(FLEETS / "noisy-months").row(WHOLE_FORECAST, 1)

    assert month["cumulative_lower"] == approx(290, rel=0.15)
    assert month["cumulative_upper"] == approx(770, rel=0.15)


@pytest.mark.parametrize("case", ["repeat-claims", "repeat-claims-three-sound"])
def test_repeats_are_forecast_when_hardly_a_unit_is_left_to_fail_first(case):
    results = statistics(FLEETS / case)
    year = results.row(WHOLE_FORECAST, 12)

    # 48 claims came in two years, at 100 each, and three years of warranty are left.
    assert year["cumulative_all"] == approx(24, rel=0.15)
    assert year["cumulative_all_lower"] < 24 < year["cumulative_all_upper"]
    assert year["cumulative_cost"] == approx(100 * year["cumulative_all"], rel=0.01)
    reserve = "select reserve from marts.reserves where component is null"
    assert results.value(reserve) == approx(7200, rel=0.2)


def test_no_alert_rests_on_one_claim():
    assert statistics(FLEETS / "alert-on-one-claim").rows("from marts.alerts") == []


@pytest.mark.parametrize("kind", ["design-fix", "season", "campaign"])
def test_untidy_fleets_are_named_and_forecast(kind):
    found = untidy.measured(cut_fleet(untidy=kind, products=4, failing=0.03, seed=11))

    assert found["named"] >= 0.85
    assert found["12 months"]["held"] >= 0.85
    assert found["12 months"]["error"] < found["chain ladder"]["error"]
    assert abs(found["reserve"]["bias"]) < 0.1
    assert found["two modes"] <= 0.1


def test_a_tidy_component_keeps_its_plain_model():
    fleet = cut_fleet(products=8, seed=12)
    own = fleet.marts(untidy.RESULTS)
    pooled = fleet.marts(untidy.RESULTS, forecast={"model": "pooled"})

    with_findings = untidy.share_with(fleet, own, "findings")
    assert with_findings <= 0.03
    assert "effects" in own and "effects" not in pooled
    rates = (
        marts["reserves"].drop_nulls("component")["claims_per_unit"] for marts in (own, pooled)
    )
    assert np.mean(~np.isclose(*rates)) == with_findings


@pytest.mark.parametrize(
    "plan",
    [{"sales_lag": 3, "reporting_delay": 1}, {"usage_limit": 30_000}, {"daily": True}],
    ids=["lag and delay", "usage limit", "days"],
)
def test_a_design_fix_is_found_under_other_exposures(plan):
    fleet = cut_fleet(untidy="design-fix", products=1, components=3, failing=0.05, seed=13, **plan)
    marts = fleet.marts(untidy.RESULTS)

    steps = marts["findings"].filter(kind="step")
    assert steps["period"].to_list() == [date(2022, 7, 1)] * 3
    assert steps["factor"].to_list() == approx([0.3] * 3, rel=0.3)
    assert abs(untidy.forecast_scores(fleet, marts, 12)["bias"]) < 0.12


def test_a_step_in_numbered_weeks(tmp_path):
    rng, weeks = np.random.default_rng(1), range(1, 61)
    claims = [
        ("pump", built, failed, count)
        for built in weeks
        for failed in range(built + 1, 61)
        if (count := rng.poisson(3 if built < 30 else 1))
    ]
    project = write_project(
        tmp_path,
        '[analysis]\nunit = "week"\nwarranty = 104',
        production=as_csv("produced,units", [(week, 20_000) for week in weeks]),
        claims=as_csv("component,produced,failed,count", claims),
    )
    results = statistics(project)

    step = results.row("from marts.findings where kind = 'step'")
    assert step["period_number"] == approx(30, abs=3)
    assert step["lower"] < 1 / 3 * 1.15 and step["upper"] > 1 / 3 / 1.15
    # 29 cohorts make 3 claims a week, and 31 make 1.
    assert results.row(WHOLE_FORECAST, 1)["cumulative"] == approx(29 * 3 + 31, rel=0.1)


def test_did_the_fix_work(tmp_path):
    settings = """
        [components.pump]
        changes = [2022-07-01]
        [components.fan]
        changes = [2022-07-01, 2023-12-01]
    """
    plan = {"products": 1, "components": 2, "failing": 0.03, "untidy": "design-fix", "seed": 3}
    results = statistics(simulated(tmp_path / "p", settings, two_mode_share=0, **plan))
    truth = pl.read_csv(tmp_path / "p" / "truth.csv").row(0, named=True)

    fix = results.row("from marts.findings where component = 'pump' and is_known_change")
    assert fix["lower"] < 0.3 < fix["upper"] < 0.5
    # 18 months of 5,000 units are spared 0.7 of their failures.
    avoided = 18 * 5000 * 0.7 * truth["failing_in_warranty"]
    assert fix["claims_avoided"] == approx(avoided, rel=0.25)
    assert fix["cost_avoided"] == approx(fix["claims_avoided"] * truth["mean_cost"], rel=0.05)
    assert fix["description"].startswith("Units built since July 2022 fail at 0.")
    latest = "select description from marts.findings where period = '2023-12-01'"
    assert results.value(latest).startswith("It is too early to say")


def test_a_young_product_borrows_its_predecessors_wear_out():
    found = untidy.young_successors(count=6, seed=1)

    assert found["like"] == approx(1, abs=0.2)
    assert found["alone"] < 0.7
    assert found["warned"] == 0


def test_an_unlike_predecessor_is_warned_of():
    assert untidy.young_successors(count=3, seed=1, is_alike=False)["warned"] == 1


def test_the_shape_is_adjusted_under_a_sales_lag_too(heat_pumps):
    # It was simulated with shape 1.1, and its younger builds are the worse ones.
    ((plain, lower, upper),) = heat_pumps.tuples(
        """select shape, adjusted_shape_lower, adjusted_shape_upper from marts.component_fits
        where product like 'WH%' and component = 'Compressor'"""
    )
    assert plain < 1 and lower < 1.1 < upper


def test_the_example_shows_what_was_planted(heat_pumps):
    found = heat_pumps.tuples("select product[:4], component, kind, period from marts.findings")

    assert {row[:3] for row in found} == {
        ("HP-8", "Water pump", "step"),
        ("HP-8", "Control board", "batch"),
        ("HP-8", "Defrost sensor", "season"),
        ("WH-2", "Compressor", "step"),
    }
    assert ("HP-8", "Control board", "batch", date(2024, 10, 1)) in found


def test_a_step_between_builds_is_not_taken_for_wear_out(tmp_path):
    # Units fail at random, and those of the second year at a fifth of the rate.
    rng = np.random.default_rng(5)
    months = [f"{2023 + number // 12}-{number % 12 + 1:02}" for number in range(24)]
    products = [f"P{number}" for number in range(20)]
    claims = [
        (product, "pump", months[built], months[failed], count)
        for product in products
        for built in range(24)
        for failed in range(built, 24)
        if (count := rng.poisson((10 if built < 12 else 2) / (2 if failed == built else 1)))
    ]
    production = [(product, month, 20_000) for product in products for month in months]
    write_project(
        tmp_path,
        "[analysis]\nwarranty = 24\nas_of = 2024-12-31",
        production=as_csv("product,produced,units", production),
        claims=as_csv("product,component,produced,failed,count", claims),
    )
    fits = pl.DataFrame(statistics(tmp_path).rows("from marts.component_fits"))

    assert fits["shape"].mean() > 1.1
    assert fits["adjusted_shape"].mean() == approx(1, abs=0.02)
    assert ((fits["adjusted_shape_lower"] < 1) & (fits["adjusted_shape_upper"] > 1)).sum() >= 17
