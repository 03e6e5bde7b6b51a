"""Claims per 1,000 by months in service."""

import polars as pl
from pytest import approx

import warranty
from tests.projects import analyse, as_csv, write_project

# Each unit's repairs, and the age to which it was watched.
REPAIRS = [
    ((5, 10, 15), 17),
    ((6, 13, 17), 19),
    ((12, 20, 25), 26),
    ((13, 15), 24),
    ((16, 22, 25), 28),
]


def test_nelsons_mean_number_of_repairs(tmp_path):
    production = [(f"S{n}", 30 - watched) for n, (_, watched) in enumerate(REPAIRS)]
    claims = [
        (f"S{n}", "pump", 30 - watched + age, 10)
        for n, (ages, watched) in enumerate(REPAIRS)
        for age in ages
    ]
    project = write_project(
        tmp_path,
        '[analysis]\nas_of = 30\nages = "exact"',
        production=as_csv("serial,produced", production),
        claims=as_csv("serial,component,failed,cost", claims),
    )
    results = analyse(project)

    query = """select claims_per_1000 / 1000, cost_per_unit, is_projected from marts.service_rates
        where component is null and build_number is null and months_in_service in (17, 25)
        order by months_in_service"""
    # By 17, ten repairs among five units. Then one among three, twice, and two among two.
    assert results.tuples(query) == [
        (approx(2), approx(20), False),
        (approx(3.66667, abs=1e-5), approx(36.6667, abs=1e-4), False),
    ]


def test_rates_allow_for_unsold_units_and_late_claims_and_mark_projections(fleet):
    truth = pl.read_csv(fleet.out.parent / "truth.csv")
    rows = warranty.read(fleet.out).table("service_rates", "polars").filter(product="SIM-01")
    whole = rows.filter(pl.col("component").is_null())

    at_six = whole.filter(months_in_service=6).drop_nulls("build_period").sort("build_period")
    assert not at_six["is_projected"][:24].any() and at_six["is_projected"][-6:].all()
    assert at_six["claims_per_1000"][-12:].mean() == approx(
        at_six["claims_per_1000"][:24].median(), rel=0.15
    )
    parts = rows.drop_nulls("component").filter(
        pl.col("build_period").is_null(), months_in_service=24
    )
    overall = whole.filter(pl.col("build_period").is_null(), months_in_service=24)[
        "claims_per_1000"
    ].item()
    assert parts["claims_per_1000"].sum() == approx(overall)
    # A bad batch adds a few claims, and the usage limit takes a few away.
    assert overall == approx(
        1000 * truth.filter(product="SIM-01")["failing_in_warranty"].sum(), rel=0.15
    )
