"""Removals, late records, a warranty for each row, and claims that lack a date."""

import shutil
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from pytest import approx

from tests.partial_runs import statistics
from tests.projects import analyse, as_csv, life_tables, simulated, write_project
from warranty import RefusedInput, fit, survival_curve

CASES = Path(__file__).parent.parent / "cases" / "fleets"
ONE_PART = {"products": 1, "components": 1, "two_mode_share": 0, "months": 30, "seed": 3}


def case(name, folder, analysis="", more=""):
    shutil.copytree(CASES / name, folder / name)
    return with_settings(folder / name, analysis, more)


def with_settings(folder, analysis="", more=""):
    settings = folder / "warranty.toml"
    text = settings.read_text().replace("[analysis]", f"[analysis]\n{analysis}")
    settings.write_text(f"{text}\n{more}")
    return folder


def running(table):
    return {age: round(n, 6) for age, end, n in rows_of(table) if end == np.inf}


def rows_of(table):
    return list(zip(table.age_from, table.age_to, table.count, strict=True))


def errors(folder):
    """Return the relative errors of the shape, and of the share failing in warranty."""
    truth = pl.read_csv(folder / "truth.csv").row(0, named=True)
    (table,) = life_tables(folder).values()
    found = fit(table)
    failing = 1 - found.curve().reliability(24)[0]
    return found.shape / truth["shape"] - 1, failing / truth["failing_in_warranty"] - 1


def test_retired_units_leave_the_fit_and_the_forecast(tmp_path):
    results = analyse(case("retired-units", tmp_path, more="[forecast]\nperiods = 1"))

    assert results.tuples("select modes, shape from marts.component_fits") == [
        (1, approx(1, abs=0.02))
    ]
    failing = "select 1 - reliability from marts.system_reliability where is_warranty_end"
    assert 0.44 < results.value(failing) < 0.46
    # About 3,950 units are left, at 1% a month.
    assert results.value("select max(expected) from marts.forecast") == approx(39.5, rel=0.05)
    assert results.tuples("from marts.alerts") == []


@pytest.mark.parametrize(("ages", "left_at"), [("midpoint", 2), ("interval", 2)])
def test_removals_by_hand(tmp_path, ages, left_at):
    folder = write_project(
        tmp_path,
        f'[analysis]\nas_of = 2024-06-30\nages = "{ages}"',
        production="produced,units\n2024-01,100",
        claims="component,produced,failed,count\npump,2024-01,2024-02,10",
        # The second lies after the as-of day.
        removals="produced,removed,count\n2024-01,2024-03,30\n2024-01,2024-07,50",
    )

    assert running(life_tables(folder)["pump"]) == {
        left_at: 30,
        5.5 if ages == "midpoint" else 5: 60,
    }


def test_a_unit_that_failed_and_then_left_counts_once(tmp_path):
    folder = write_project(
        tmp_path,
        "[analysis]\nas_of = 2024-06-30",
        production=as_csv("serial,produced", [(f"S{n}", "2024-01") for n in range(5)]),
        claims="serial,component,failed\nS0,pump,2024-02\nS2,fan,2024-02",
        removals="serial,removed\ns0,2024-04\nS1,2024-04\nS1,2024-05",
    )
    tables = life_tables(folder)

    assert running(tables["pump"]) == {3: 1, 5.5: 3}
    assert running(tables["fan"]) == {3: 2, 5.5: 2}


def test_a_scrapped_fleet_still_adds_up_and_odd_removals_are_named(tmp_path):
    results = analyse(
        write_project(
            tmp_path,
            "[analysis]\nas_of = 2024-06-30\nwarranty = 12",
            production="produced,units\n2024-01,100",
            claims="component,produced,failed,count\npump,2024-01,2024-02,10",
            removals="produced,removed,count\n2024-01,2024-04,120\n2023-01,2024-04,7",
        )
    )

    assert results.tuples("select age_from, count from marts.life_table where age_to is null") == [
        (3, approx(90))
    ]
    assert results.value("select max(remaining_claims) from marts.reserves") == 0
    assert "removals.csv, row 3" in results.notices("unmatched_removals")[0]
    assert "by 20" in results.notices("removals_exceed_units")[0]


def test_records_that_start_late(tmp_path):
    results = analyse(case("records-start-late", tmp_path, "claims_from = 2021-07-01"))

    assert results.value("select shape from marts.component_fits") == approx(1, abs=0.01)
    assert results.tuples("from marts.alerts") == []
    assert not results.notices("late_first_claim")
    # The first cohort's early months are unknown, so it has no cumulative rate.
    assert results.tuples(
        "select min(months_in_service), count(claims_per_1000) from marts.cohort_claims"
        " where build_period = '2020-01-01'"
    ) == [(18, 0)]


def test_units_that_failed_unseen_are_not_at_risk(tmp_path):
    (table,) = life_tables(
        case("claims-from-month-7", tmp_path, "claims_from = 2023-07-01")
    ).values()

    # The maximum of the likelihood in which a unit without a claim failed early or is running.
    assert (fit(table).shape, fit(table).scale) == approx((1.5070, 89.251), rel=3e-4)


def test_a_late_start_is_noticed(tmp_path):
    results = analyse(case("claims-from-month-7", tmp_path))

    assert "claims_from = 2023-07-01" in results.notices("late_first_claim")[0]


@pytest.mark.parametrize("plan", [{}, {"sales_lag": 4, "reporting_delay": 1.2}, {"daily": True}])
def test_late_records_of_a_simulated_fleet(tmp_path, plan):
    folder = simulated(tmp_path / "p", units=40_000, failing=0.05, **ONE_PART, **plan)

    assert errors(with_settings(folder, "claims_from = 2022-06-01")) == approx((0, 0), abs=0.05)


def test_claims_before_the_records_keep_their_reason(tmp_path):
    files = {
        "production": "product,produced,units\nA,2024-01,100\nB,2024-01,100",
        "claims": as_csv(
            "product,component,produced,failed",
            [
                (product, "pump", "2024-01", f"2024-0{month}")
                for product in "AB"
                for month in (2, 4)
            ],
        ),
    }
    results = analyse(write_project(tmp_path, "[products.A]\nclaims_from = 2024-03-01", **files))

    statuses = results.tuples("select status from marts.claim_audit order by source_row")
    assert statuses == [("before_claims_from",), ("used",), ("used",), ("used",)]
    assert results.tuples("select distinct product, entry from marts.life_table order by all") == [
        ("A", 1.5),
        ("B", 0),
    ]
    with pytest.raises(RefusedInput, match="is before claims_from"):
        life_tables(
            write_project(
                tmp_path, "[analysis]\nas_of = 2024-04-30\nclaims_from = 2025-01-01", **files
            )
        )


def test_each_market_is_watched_for_its_own_warranty(tmp_path):
    mapped = '[columns.production]\nwarranty = "Warranty Months"'
    (table,) = life_tables(case("warranty-by-market", tmp_path, more=mapped)).values()

    assert running(table) == {12: 990, 24: 980}
    assert 1 - survival_curve(table).reliability[-1] == approx(0.02)


# Effects move it a little, as the first half period has no claim.
@pytest.mark.parametrize(("model", "tolerance"), [("pooled", 1e-6), ("effects", 0.05)])
def test_the_reserve_ends_with_each_units_own_warranty(tmp_path, model, tolerance):
    settings = f"""
        [forecast]
        model = "{model}"
        [analysis]
        as_of = 9
        distribution = "exponential"
        [columns.production]
        warranty = "cover"
    """
    production = as_csv(
        "serial,produced,cover", [(f"S{n}", 0, 12 if n % 2 else 30) for n in range(2000)]
    )
    claims = as_csv("serial,component,failed", [(f"S{n}", "pump", 1 + n % 9) for n in range(36)])
    results = statistics(write_project(tmp_path, settings, production=production, claims=claims))

    rate = 1 / results.value("select scale from marts.distribution_fits where is_used")
    # 982 units of each kind have survived to 9.5.
    by_hand = 982 * (2 - np.exp(-2.5 * rate) - np.exp(-20.5 * rate))
    remaining = results.value("select max(remaining_claims) from marts.reserves")
    assert remaining == approx(by_hand, rel=tolerance)


def test_a_claim_without_a_build_date_is_used_and_shared(tmp_path):
    results = analyse(
        write_project(
            tmp_path,
            "[analysis]\nwarranty = 24",
            production="produced,units\n2020-01,900\n2024-01,1000\n2024-02,1000\n2024-03,1000",
            claims="component,produced,failed,cost\npump,2024-01,2024-04,100\n"
            "pump,2024-02,2024-06,200\npump,,2024-07,300",
        )
    )

    audit = results.row("from marts.claim_audit where source_row = 4")
    assert audit["status"] == "used" and "shared among the cohorts" in audit["reason"]
    assert results.tuples("select claims, cost from marts.components") == [(3, 600)]
    assert results.tuples("select units, failures from marts.component_fits") == [(3900, 3)]
    # The cohort of 2020 was out of warranty by then.
    assert results.value("select count from marts.life_table where age_from = 24") == 900
    assert results.value("select sum(claims) from marts.cohort_claims where component is null") == 3


@pytest.mark.parametrize(
    ("plan", "blank"),
    [
        ({}, ["produced"]),
        ({"daily": True}, ["produced"]),
        ({"sales_lag": 3}, ["produced"]),
        ({"sales_lag": 3}, ["produced", "sold"]),
    ],
)
def test_a_third_of_the_claims_without_a_build_date_barely_move_the_fit(tmp_path, plan, blank):
    folder = simulated(tmp_path / "p", units=20_000, failing=0.04, **ONE_PART, **plan)
    before = errors(folder)
    kept = [pl.when(pl.col("claim_id") % 3 > 0).then(name).alias(name) for name in blank]
    pl.read_csv(folder / "claims.csv").with_columns(kept).write_csv(folder / "claims.csv")

    assert errors(folder) == approx(before, abs=0.03)


def test_claims_that_all_lack_a_build_date_are_refused(tmp_path):
    folder = write_project(
        tmp_path,
        production="produced,units\n2024-01,100",
        claims="component,produced,failed\npump,,2024-04",
    )

    with pytest.raises(RefusedInput, match='row 2, column "produced": is empty'):
        life_tables(folder)


def test_a_products_usage_limit_keeps_the_projects_rate_and_small_usage_is_fitted(tmp_path):
    rng, units = np.random.default_rng(1), 50_000
    life = 0.9 * rng.weibull(2, units)  # In millions of cycles.
    age = life / (0.01 * rng.lognormal(0, 0.4, units))
    month = np.floor(rng.random(units) + age).astype(int)
    claims = pl.DataFrame(
        {"component": "belt", "produced": 0, "failed": month, "usage": life.round(4)}
    )
    settings = """
        [analysis]
        as_of = 30
        warranty = 24
        [usage]
        median_rate = 0.01
        sigma = 0.4
        [products.default.usage]
        limit = 0.3
    """
    claimed = claims.filter((age <= 24) & (life <= 0.3)).write_csv()
    results = analyse(
        write_project(tmp_path, settings, production=f"produced,units\n0,{units}", claims=claimed)
    )

    assert results.tuples("select source, usage_limit from marts.usage_rates") == [("given", 0.3)]
    assert results.tuples("select shape, scale from marts.usage_fits") == [
        approx((2, 0.9), rel=0.05)
    ]
