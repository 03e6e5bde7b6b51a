from datetime import date
from functools import partial

import numpy as np
import polars as pl
import pytest
from pytest import approx

from tests.projects import CLAIMS, MONTHLY, PRODUCTION, analyse, as_csv, simulated, write_project
from warranty import LifeTable, Parametric
from warranty.exposure.fleet import Fleet
from warranty.forecast.claims import Cover, expected_claims, expected_draws
from warranty.forecast.cost import ClaimTotals, Loading
from warranty.forecast.marts.backtest import add_backtest
from warranty.runner.backtest import backtest, score
from warranty.runner.batches import analyse_here
from warranty.settings import load_project

WEIBULL = Parametric("weibull", 2, 1000)


def expected(age, ahead, cover=Cover()):  # noqa: B008
    return expected_claims(
        WEIBULL, Fleet(np.array([age]), np.array([1000.0])), np.array(ahead), cover
    ).first_failures


def test_only_the_hazard_still_ahead_counts():
    # H(300) - H(100) = 0.08; with the warranty ending at 200, it is 0.03.
    assert expected(100, [200]) == approx([1000 * -np.expm1(-0.08)])
    assert expected(100, [50, 200, np.inf], Cover(200)) == approx(
        1000 * -np.expm1([-0.0125, -0.03, -0.03])
    )


def test_a_unit_yet_to_start_waits():
    assert expected(-100, [50, 300]) == approx([0, 1000 * -np.expm1(-0.04)])


def test_units_past_a_usage_limit_claim_nothing():
    half = Cover(covered=lambda ages: np.full(len(ages), 0.5))
    assert expected(0, [300], half) == approx([500 * -np.expm1(-0.09)])


def test_gathering_many_ages_keeps_the_expectation():
    fleet, ahead = Fleet(np.linspace(0, 900, 1400), np.ones(1400)), np.array([30.0, 60, np.inf])
    exact = expected_claims(WEIBULL, fleet, ahead, Cover(1000)).first_failures
    assert expected_draws(WEIBULL, fleet, ahead, Cover(1000)).values[0] == approx(exact)


def test_repeats_of_wear_grow_and_rework_does_not():
    # 1,000 units at H = 0.5 would have had 1000 * (0.5 - 0.3935) = 106.5 repeats by their hazard.
    model, table = (
        Parametric("exponential", 1, 100),
        LifeTable.from_rows([(50, None, 1000 * np.exp(-0.5))]),
    )
    assert Loading.of(ClaimTotals(failures=393.5, repeats=53.27), table, model).wear == approx(
        0.5, abs=1e-3
    )
    loading = Loading.of(ClaimTotals(failures=400, repeats=126.53, goodwill=20), table, model)
    assert (loading.wear, loading.rework, loading.goodwill) == approx((1, 0.05, 0.05), abs=1e-3)


def test_a_supplied_model_by_hand(tmp_path):
    settings = """
        [analysis]
        as_of = 2024-01-31
        warranty = 10
        [forecast]
        periods = 2
        future_units = [0, 500]
        warranties = [20]
        [components.belt]
        cost = 50
    """
    files = {
        "production": "produced,units\n2024-01,1000",
        "models": "component,distribution,scale\nbelt,exponential,100",
        "components": "component,quantity\nbelt,2",
    }
    results = analyse(write_project(tmp_path, settings, **files))

    def failing(age):
        return -np.expm1(-age / 100)

    first = 2000 * (failing(1.5) - failing(0.5))
    second = 2000 * (failing(2.5) - failing(1.5)) + 1000 * failing(0.5)
    assert results.tuples(
        "select period, expected, cost from marts.forecast where component is null"
    ) == [
        (date(2024, 2, 1), approx(first), approx(50 * first)),
        (date(2024, 3, 1), approx(second), approx(50 * second)),
    ]
    reserve = results.row("from marts.reserves where component is null")
    remaining = 2000 * (failing(10) - failing(0.5))
    assert (reserve["reserve"], reserve["cost_per_unit"]) == approx(
        (50 * remaining, 100 * failing(10))
    )
    assert reserve["reserve_upper"] == approx(
        50 * (remaining + 1.645 * np.sqrt(remaining * 0.91)), rel=0.015
    )
    extra = results.value(
        "select extra_cost_per_unit from marts.warranty_costs where component is null and"
        " warranty = 20"
    )
    assert extra == approx(100 * (failing(20) - failing(10)))


def test_cost_comes_from_the_claims_and_counts_goodwill(tmp_path):
    settings = MONTHLY.replace("12", "3") + "[components.fan]\ncost = 7"
    claims = CLAIMS + "5,pump,2023-01,2024-04,60"
    results = analyse(
        write_project(tmp_path, settings, production=PRODUCTION + "\n2023-01,10", claims=claims)
    )
    pump, fan = (
        results.row("from marts.reserves where component = ?", name) for name in ("pump", "fan")
    )
    assert pump["reserve"] == approx(pump["remaining_claims"] * 120 / 3)
    assert (fan["cost_source"], fan["reserve"]) == ("given", approx(7 * fan["remaining_claims"]))


def test_claims_past_the_oldest_age_are_counted_apart(tmp_path):
    # 4 failures in 4 + 396 units' 4,000 months: a rate of 0.001. The oldest have reached 20.
    settings = """
        [analysis]
        warranty = 30
        [forecast]
        periods = 2
        step = 10
    """
    life = "component,age_from,age_to,count\nbelt,5,5,4\nbelt,20,,100\nbelt,5,,396"
    results = analyse(write_project(tmp_path, settings, life=life))

    def failing(since, to):
        return np.exp(-since / 1000) - np.exp(-to / 1000)

    old = 100 * failing(0, 10)
    assert results.tuples(
        "select extrapolated_claims from marts.forecast where component is null"
    ) == [(approx(old),), (approx(old + 396 * failing(15, 20)),)]
    assert results.value(
        "select extrapolated_claims from marts.reserves where component is null"
    ) == approx(old + 396 * failing(15, 25))


def test_product_bounds_come_from_draws(fleet):
    whole, parts = (
        fleet.row(f"""select sum(cumulative) as mean, sum(cumulative_upper - cumulative_lower)
            as width
            from marts.forecast where periods_ahead = 12 and component is {which}""")
        for which in ("null", "not null")
    )
    assert whole["mean"] == approx(parts["mean"])
    assert whole["width"] < 0.8 * parts["width"]
    assert fleet.value(
        "select bool_and(lognormal_cumulative != cumulative) from marts.forecast where"
        " component is null"
    )


@pytest.mark.parametrize("plan", [{}, {"serials": True}, {"daily": True}])
def test_the_reserve_is_what_the_fleet_goes_on_to_cost(tmp_path, plan):
    folder = simulated(
        tmp_path / "p",
        products=1,
        components=2,
        two_mode_share=0,
        months=24,
        watched=60,
        units=6000,
        failing=0.08,
        sales_lag=3,
        reporting_delay=1,
        usage_limit=40_000,
        **plan,
    )
    reserve = analyse(folder, as_of="2022-12-31").row("from marts.reserves where component is null")
    later = pl.read_csv(folder / "claims.csv", infer_schema_length=0).filter(
        pl.col("reported") >= "2023"
    )
    assert reserve["remaining_claims"] == approx(later.height, rel=0.06)
    assert reserve["reserve"] == approx(later["cost"].cast(float).sum(), rel=0.06)
    assert reserve["unreported_claims"] == approx((later["failed"] < "2023").sum(), rel=0.15)


def test_a_backtest_uses_only_what_was_known(tmp_path):
    folder = simulated(
        tmp_path / "p",
        products=2,
        components=3,
        months=24,
        warranty=36,
        two_mode_share=0,
        failing=0.04,
    )
    rows = backtest(
        load_project(folder), 3, partial(analyse_here, workers=1, results=[add_backtest])
    )
    row = next(row for row in rows if row["component"] is None and row["periods_ahead"] == 6)
    claims, cutoff = (
        pl.read_csv(folder / "claims.csv").filter(product=row["product"]),
        np.datetime64(row["as_of"], "M"),
    )
    came = claims.filter(
        pl.col("produced") <= str(cutoff),
        pl.col("failed") > str(cutoff),
        pl.col("failed") <= str(cutoff + 6),
    )
    assert row["actual"] == came.height
    then = analyse(folder, as_of=row["as_of"])
    query = (
        "select cumulative from marts.forecast where product = ? and component is null and"
        " periods_ahead = 6"
    )
    assert row["expected"] == approx(then.value(query, row["product"]))
    found = score(rows)
    assert found["error"] < found["naive_error"] / 2
    assert found["error"] < min(found["chain_ladder_error"], found["run_rate_error"])
    assert found["coverage"] > 0.8
    # The claims span 2021 and 2022.
    assert [str(day)[:4] for day in sorted({row["as_of"] for row in rows})] == [
        "2021",
        "2022",
        "2022",
    ]


BUILT = "produced,units\n2024-04,1000"


def test_a_test_sample_beside_production_is_forecast_on_the_fleet(tmp_path):
    life = as_csv("component,age_from,age_to", [("belt", t, t) for t in range(10, 210, 10)])
    results = analyse(write_project(tmp_path, MONTHLY, production=BUILT, life=life))
    fit = results.row("from marts.component_fits")
    model = Parametric("weibull", fit["shape"], fit["scale"])
    remaining = results.value(
        "select remaining_claims from marts.reserves where component = 'belt'"
    )
    assert remaining == approx(-1000 * np.diff(model.reliability([0.5, 12]))[0])


@pytest.mark.parametrize(("kind", "at_work"), [("series", 3), ("standby", 1)])
def test_claims_follow_the_copies_at_work_in_the_diagram(tmp_path, kind, at_work):
    blocks = f"node,parent,kind,component\ntop,,{kind},\n" + "".join(
        f"{n},top,leaf,belt\n" for n in "abc"
    )
    models = "component,distribution,shape,scale\nbelt,weibull,2,60"
    results = analyse(
        write_project(tmp_path, MONTHLY, production=BUILT, models=models, blocks=blocks)
    )
    found = results.value("select claims_per_unit from marts.reserves where component is null")
    assert found == approx(-at_work * np.expm1(-0.04))


def test_units_before_the_first_sale_are_in_the_reserve(tmp_path):
    files = {
        "production": "produced,sold,units\n2024-04,2024-09,2000",
        "models": "component,distribution,scale\nbelt,exponential,100",
    }
    results = analyse(write_project(tmp_path, MONTHLY, **files))
    remaining = results.value("select remaining_claims from marts.reserves where component is null")
    assert remaining == approx(-2000 * np.expm1(-0.12))


def test_a_longer_warranty_absorbs_goodwill(tmp_path):
    claims = as_csv(
        "component,produced,failed,count,cost", [("pump", 0, age, 10, 1000) for age in range(1, 25)]
    )
    settings = '[analysis]\nwarranty = 12\nages = "interval"'
    results = analyse(
        write_project(tmp_path, settings, production="produced,units\n0,100000", claims=claims)
    )
    costs = results.tuples(
        "select cost_per_unit from marts.warranty_costs where component is null order by warranty"
    )
    assert costs == [(approx(0.24, rel=0.01),)] * 2
