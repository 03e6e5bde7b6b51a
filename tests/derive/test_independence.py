"""What must not move a product's results: a rejected row, or another product."""

from dataclasses import asdict
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.projects import analyse, as_csv, write_project
from warranty.derive import derived
from warranty.runner.questions import staged
from warranty.settings import load_project

CLAIM_COLUMNS = "claim_id,product,component,serial,produced,sold,failed,reported,cost"
# Each example derives a project, so shrinking a failure would take minutes.
few_examples = settings(max_examples=6, phases=[Phase.generate])
SETTINGS = "[analysis]\nwarranty = 12\n{}\n[quality]\nmax_bad_claims = 1"


def month(number):
    return f"{2022 + number // 12}-{number % 12 + 1:02}"


def sold_fleet():
    """Return 900 units with serials and sale dates, and their claims up to June 2023."""
    rng = np.random.default_rng(5)
    built = rng.integers(12, size=900)
    sold = built + rng.integers(5, size=900)
    failed = sold + rng.geometric(0.02, 900)
    units = [("A", f"S{n}", month(built[n]), month(sold[n]), 1) for n in range(900)]
    claims = [
        (n, "A", "pump", f"S{n}", None, None, month(failed[n]), None, 100)
        for n in np.flatnonzero(failed < 18)
    ]
    return units, claims


UNITS, CLAIMS = sold_fleet()


def project(folder, units=(), claims=(), analysis=""):
    """Write product A, and the further rows in files of their own."""
    write_project(folder, SETTINGS.format(analysis))
    with (folder / "warranty.toml").open("a") as file:
        file.write('production = "production-*.csv"\nclaims = "claims-*.csv"')
    for number, (own_units, own_claims) in enumerate([(UNITS, CLAIMS), (units, claims)]):
        production = as_csv("product,serial,produced,sold,units", own_units)
        (folder / f"production-{number}.csv").write_text(production)
        (folder / f"claims-{number}.csv").write_text(as_csv(CLAIM_COLUMNS, own_claims))
    return folder


def handed_to_the_statistics(folder):
    """Return all that product A's fits and forecasts are made from, and the audit's statuses."""
    loaded = load_project(folder)
    with staged(loaded) as connection:
        product = derived(connection, loaded.settings)[0]
        statuses = connection.execute(
            "select status from core.claims order by claim_key"
        ).fetchall()
    parts = [asdict(product.field), *map(asdict, product.components), product.grace]
    return parts, [status for (status,) in statuses]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return handed_to_the_statistics(project(tmp_path_factory.mktemp("alone")))[0]


days = st.dates(date(2022, 3, 2), date(2024, 6, 27))
in_any_resolution = st.builds(format, days, st.sampled_from(["%Y-%m-%d", "%Y-%m", "%G-W%V"]))


@st.composite
def rejected_rows(draw):
    failed, reported = draw(in_any_resolution), draw(st.none() | st.just("2024-06-28"))
    product, serial, produced, sold = draw(
        st.sampled_from(
            [
                ("A", "mistyped", None, None),
                ("A", "mistyped", None, "2022-02-15"),
                ("A", None, "2020-01-15", "2022-02-15"),
                ("A", None, "2025-01", None),
                ("A", None, "soon", None),
                ("unbuilt", None, "2022-01", None),
            ]
        )
    )
    # The id may be that of a good claim, which a rejected row must not replace.
    claim_id = draw(st.sampled_from([CLAIMS[0][0], "other"]))
    component = draw(st.sampled_from(["pump", "fan"]))
    return claim_id, product, component, serial, produced, sold, failed, reported, 7


@few_examples
@given(rows=st.lists(rejected_rows(), min_size=3, max_size=40))
def test_rejected_rows_change_nothing_that_the_statistics_see(tmp_path_factory, alone, rows):
    found, statuses = handed_to_the_statistics(project(tmp_path_factory.mktemp("p"), claims=rows))

    assert set(statuses[len(CLAIMS) :]) <= {"invalid", "no_production"}
    np.testing.assert_equal(found, alone)


@few_examples
@given(
    built=st.dates(date(2019, 1, 2), date(2022, 12, 27)),
    ages=st.lists(st.integers(0, 900), max_size=300),
    pattern=st.sampled_from(["%Y-%m-%d", "%G-W%V", "%Y-%m", "%Y"]),
)
def test_no_product_changes_what_another_is_fitted_on(
    tmp_path_factory, alone, built, ages, pattern
):
    produced = format(built, pattern)
    failed = [format(built + timedelta(age), pattern) for age in ages]
    claims = [
        (f"B{n}", "B", "pump", None, produced, None, day, day, 5) for n, day in enumerate(failed)
    ]
    folder = project(
        tmp_path_factory.mktemp("p"),
        [("B", None, produced, None, 5000)],
        claims,
        "as_of = 2023-06-30",
    )

    np.testing.assert_equal(handed_to_the_statistics(folder)[0], alone)


def test_the_marts_agree_beside_a_yearly_product_and_a_mistyped_serial(tmp_path):
    mistyped = ("x", "A", "pump", "S1O", None, None, "2023-05", None, 100)
    yearly = ("B", None, "2021", None, 10)
    before = analyse(project(tmp_path / "before")).marts()
    after = analyse(project(tmp_path / "after", [yearly], [mistyped])).marts()

    for name in before.keys() - {"claim_audit", "notices", "calendar"}:
        assert [row for row in after[name] if "B" not in row] == before[name], name


def test_one_used_claim_without_a_sale_date_leaves_ages_counted_from_the_sale(tmp_path):
    rate = """select avg(claims_per_1000) from marts.cohort_claims
        where component is null and months_in_service = 4"""
    unknown_unit = ("x", "A", "pump", "S1O", "2022-03", None, "2022-08", None, 100)
    before = analyse(project(tmp_path / "before")).value(rate)
    after = analyse(project(tmp_path / "after", claims=[unknown_unit])).value(rate)

    # One claim more among 900 units.
    assert 0 < after - before < 1.5 * 1000 / 900
