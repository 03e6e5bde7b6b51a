import numpy as np
import polars as pl
import pytest
from pytest import approx

from benchmarks import studies
from tests.projects import analyse, simulated, write_project
from warranty import LifeTable
from warranty.exposure.estimated import Watch, estimated_table
from warranty.exposure.fleet import Fleet
from warranty.exposure.waits import from_moments, from_unit_shares

ONE_PART = {
    "products": 1,
    "components": 1,
    "two_mode_share": 0,
    "months": 30,
    "units": 30_000,
    "failing": 0.04,
    "seed": 3,
}


def errors(folder):
    """Return the relative errors of the shape and of the share failing in warranty."""
    results = analyse(folder)
    truth = pl.read_csv(folder / "truth.csv").row(0, named=True)
    shape = results.value("select shape from marts.component_fits")
    failing = results.value(
        "select 1 - reliability from marts.system_reliability where is_warranty_end"
    )
    return results, (shape / truth["shape"] - 1, failing / truth["failing_in_warranty"] - 1)


def without(folder, *columns):
    pl.read_csv(folder / "claims.csv").drop(columns).write_csv(folder / "claims.csv")
    return folder


def test_survivors_of_a_delayed_fleet_by_hand():
    # 100 units, of which 40 start a step late. 10 fail by age 1, then 6 of the 60 watched to 2.
    fleet = Fleet(np.array([2.0]), np.array([100.0])).delayed(np.array([0.6, 0.4]), step=1)
    table = estimated_table(LifeTable.from_rows([(0, 1, 10), (1, 2, 6)]), Watch(fleet))
    assert table.where(~table.failed).count == approx([40 * 0.9, 60 * 0.8])


@pytest.mark.parametrize("step", [1, 1 / 30.4375])
def test_given_waits_keep_their_mean(step):
    for shares, mean in (
        (from_moments(4, 2.5, step), 4),
        (from_unit_shares([0, 0.5, 0.5], step), 1.5),
    ):
        assert shares.sum() == approx(1)
        assert shares @ np.arange(len(shares)) * step == approx(mean, rel=0.01)


def test_lag_and_delay_estimated_from_claims():
    found = studies.exposure_errors(6)
    assert np.abs([found["shape"], found["failing"]]).max() < 0.05
    assert found["uncorrected"].max() < -0.2


def test_lag_and_delay_given_for_claims_that_show_neither(tmp_path):
    given = "[sales_lag]\nmean = 4\nsd = 2.83\n[reporting_delay]\nmean = 1.2"
    folder = without(
        simulated(tmp_path / "p", given, sales_lag=4, reporting_delay=1.2, **ONE_PART),
        "sold",
        "reported",
    )
    results, found = errors(folder)
    assert found == approx((0, 0), abs=0.05)
    assert results.value("select count(*) from marts.claim_audit where status != 'used'") == 0


def test_some_claims_without_a_sale_date(tmp_path):
    folder = simulated(tmp_path / "p", sales_lag=4, **ONE_PART)
    claims = pl.read_csv(folder / "claims.csv")
    claims.with_columns(sold=pl.when(pl.col("claim_id") % 3 > 0).then("sold")).write_csv(
        folder / "claims.csv"
    )
    assert errors(folder)[1] == approx((0, 0), abs=0.05)


def test_sale_dates_in_production_and_a_delay(tmp_path):
    plan = ONE_PART | {"units": 8000, "failing": 0.1}
    results, found = errors(
        simulated(tmp_path / "p", sales_lag=4, reporting_delay=1.2, serials=True, **plan)
    )
    assert found == approx((0, 0), abs=0.05)
    means = dict(results.tuples("select kind, sum(wait * share) from marts.waits group by kind"))
    assert means == approx({"sales_lag": 4, "reporting_delay": 1.2}, rel=0.06)


def test_a_lag_longer_than_the_data_gets_a_tail_and_says_so(tmp_path):
    plan = ONE_PART | {"months": 10, "units": 2_000_000}
    results, found = errors(simulated(tmp_path / "p", sales_lag=5, **plan))
    assert "too long to have been seen" in results.notices("sales_lag")[0]
    assert found == approx((0, 0), abs=0.15)


def test_too_few_sale_dates_leave_results_uncorrected_aloud(tmp_path):
    claims = "component,produced,sold,failed\npump,2024-01,2024-03,2024-04"
    results = analyse(
        write_project(tmp_path, production="produced,units\n2024-01,100", claims=claims)
    )
    assert "uncorrected" in results.notices("uncorrected")[0]
    assert results.tuples(
        "select age_from, age_to from marts.life_table where age_to is not null"
    ) == [(0.5, 1.5)]


def test_a_usage_limit_takes_units_out(tmp_path):
    results, found = errors(simulated(tmp_path / "p", usage_limit=25_000, **ONE_PART))
    assert found == approx((0, 0), abs=0.05)
    assert results.tuples("select median_rate, sigma from marts.usage_rates") == [
        approx((1500, 0.5), rel=0.04)
    ]
    assert (
        results.value("select failing / uncorrected_failing from marts.exposure_corrections") > 1.15
    )


def test_life_on_the_usage_scale(tmp_path):
    rng, units = np.random.default_rng(1), 200_000
    rate, life = 1500 * rng.lognormal(0, 0.4, units), 150_000 * rng.weibull(2, units)
    age = life / rate
    month = np.floor(rng.random(units) + age).astype(int)
    claimed = (month <= 30) & (age <= 24) & (life <= 40_000)
    claims = (
        pl.DataFrame({"component": "belt", "produced": 0, "failed": month, "usage": life.round()})
        .filter(claimed)
        .write_csv()
    )

    def run(name, usage):
        settings = f"[analysis]\nas_of = 30\nwarranty = 24\n[usage]\nlimit = 40000\n{usage}"
        return analyse(
            write_project(
                tmp_path / name, settings, production=f"produced,units\n0,{units}", claims=claims
            )
        )

    given = run("given", "median_rate = 1500\nsigma = 0.4")
    assert given.tuples("select shape, scale from marts.usage_fits") == [
        approx((2, 150_000), rel=0.03)
    ]
    # Failed units are heavy users, within the bias that the notice states: exp(2 * 0.4 ** 2).
    assert (
        1.1 < run("estimated", "").value("select median_rate / 1500 from marts.usage_rates") < 1.45
    )


def test_a_wait_shorter_than_a_step_is_not_rounded_away():
    assert from_unit_shares([0] * 10 + [1], step=30)[:2] == approx([2 / 3, 1 / 3])


def test_an_earlier_as_of_does_not_apply_a_given_delay_twice(tmp_path):
    folder = simulated(
        tmp_path / "p", "[reporting_delay]\nmean = 2", reporting_delay=2, watched=12, **ONE_PART
    )
    settings = without(folder, "reported") / "warranty.toml"
    settings.write_text(settings.read_text().replace("2024-06-30", "2023-06-30"))
    results, found = errors(folder)
    assert found == approx((0, 0), abs=0.05)
    assert results.notices("hindsight")


def test_sale_dates_missing_from_production_are_not_taken_for_unsold(tmp_path):
    folder = simulated(
        tmp_path / "p", sales_lag=3, serials=True, **ONE_PART | {"units": 8000, "failing": 0.1}
    )
    units = pl.read_csv(folder / "production.csv").with_row_index()
    units.with_columns(sold=pl.when(pl.col("index") % 12 > 0).then("sold")).write_csv(
        folder / "production.csv"
    )
    results, found = errors(folder)
    assert found == approx((0, 0), abs=0.05)
    assert results.notices("missing_sale_dates")


def test_an_undated_claim_past_every_lag_is_out_of_warranty(tmp_path):
    settings = "[analysis]\nwarranty = 12\nas_of = 30\n[sales_lag]\nshares = [0.5, 0.5]"
    claims = "component,produced,failed\npump,0,13\npump,0,30"
    results = analyse(
        write_project(tmp_path, settings, production="produced,units\n0,1000", claims=claims)
    )
    assert results.tuples("select status from marts.claim_audit order by source_row") == [
        ("used",),
        ("out_of_warranty",),
    ]


@pytest.mark.parametrize(
    ("reported", "topic"),
    [
        (pl.col("reported").str.head(4), "uncorrected"),
        (pl.when(pl.col("failed") > "2022-09").then("reported"), "partial_dates"),
    ],
)
def test_report_dates_that_cannot_carry_the_correction_say_so(tmp_path, reported, topic):
    folder = simulated(tmp_path / "p", reporting_delay=1, **ONE_PART)
    pl.read_csv(folder / "claims.csv").with_columns(reported=reported).write_csv(
        folder / "claims.csv"
    )
    assert analyse(folder).notices(topic)


def test_one_stray_day_among_months_changes_next_to_nothing(tmp_path):
    folder = simulated(tmp_path / "p", **ONE_PART | {"months": 8})
    settings = folder / "warranty.toml"
    settings.write_text(settings.read_text().replace("unit =", 'ages = "interval"\nunit ='))
    reserve = "select reserve from marts.reserves where component is null"
    before = analyse(folder).value(reserve)
    with (folder / "claims.csv").open("a") as claims:
        claims.write("stray,SIM-01,pump,2021-02,2021-05-17,100\n")
    assert analyse(folder).value(reserve) == approx(before, rel=0.03)
