"""Life tables worked out by hand."""

import pytest
from pytest import approx

from tests.projects import (
    CLAIMS,
    MONTHLY,
    PRODUCTION,
    analyse,
    life_tables,
    simulated,
    write_project,
)
from warranty import RefusedInput

MONTH = 30.4375


def life(folder, settings, production=PRODUCTION, claims=CLAIMS):
    write_project(folder, settings, production=production, claims=claims)
    table = life_tables(folder)["pump"]
    return [
        (a, b if b < 1e9 else None, n)
        for a, b, n in zip(table.age_from, table.age_to, table.count, strict=True)
    ]


@pytest.mark.parametrize(
    ("ages", "expected"),
    [
        ("midpoint", [(0, 0.5, 1), (1.5, 2.5, 2), (2.5, None, 199), (3.5, None, 98)]),
        ("interval", [(0, 1, 1), (1, 2, 2), (2, None, 199), (3, None, 98)]),
        ("exact", [(0, 1, 1), (2, 2, 2), (2, None, 199), (3, None, 98)]),
    ],
)
def test_the_three_conventions(tmp_path, ages, expected):
    assert life(tmp_path, MONTHLY + f'ages = "{ages}"') == expected


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("warranty = 2", [(0, 0.5, 1), (1.5, 2, 2), (2, None, 297)]),
        ("warranty = 1.5", [(0, 0.5, 1), (1.5, None, 299)]),
        ("warranty = 1\ngrace = 2", [(0, 0.5, 1), (1.5, 2.5, 2), (2.5, None, 199), (3, None, 98)]),
        ('warranty = 2\nages = "exact"', [(0, 1, 1), (2, 2, 2), (2, None, 297)]),
        (
            "warranty = 9\n[components.PUMP]\nwarranty = 2",
            [(0, 0.5, 1), (1.5, 2, 2), (2, None, 297)],
        ),
    ],
)
def test_nobody_is_watched_past_the_warranty(tmp_path, settings, expected):
    assert life(tmp_path, f"[analysis]\nas_of = 2024-04-30\n{settings}") == expected


def test_a_period_that_as_of_cuts_short_ends_there(tmp_path):
    assert life(tmp_path, "[analysis]\nas_of = 2024-04-15") == [
        (0, 0.5, 1),
        (1.5, 2, 1),
        (1.5, 2.5, 1),
        (2, None, 199),
        (3, None, 98),
    ]


def test_days_count_at_thirty_and_a_bit_a_month(tmp_path):
    found = life(
        tmp_path,
        MONTHLY,
        "produced,units\n2024-01-10,5",
        "component,produced,failed\npump,2024-01-10,2024-02-09",
    )
    assert found == [approx((29.5 / MONTH, 30.5 / MONTH, 1)), (approx(111.5 / MONTH), None, 4)]


def test_built_in_a_week_and_failed_in_a_month(tmp_path):
    # The week starts on 8 January, so its middle is 10.5 days into the year.
    settings = '[analysis]\nunit = "day"\nas_of = 2024-03-31'
    found = life(
        tmp_path,
        settings,
        "produced,units\n2024-W02,5",
        "component,produced,failed\npump,2024-W02,2024-02",
    )
    assert found == [(20.5, 49.5, 1), (80.5, None, 4)]


def test_a_day_inside_the_units_own_month(tmp_path):
    settings = '[analysis]\nunit = "day"\nas_of = 2024-01-31'
    found = life(
        tmp_path,
        settings,
        "produced,units\n2024-01,5",
        "component,produced,failed\npump,2024-01,2024-01-03",
    )
    assert found == [(0, 15.5, 1), (15.5, None, 4)]


@pytest.mark.parametrize(
    ("production", "produced"),
    [("2024-01,10", "2024-01-20"), ("2024-01-05,4\n2024-01-25,6", "2024-01")],
)
def test_failures_leave_their_cohort_at_any_resolution(tmp_path, production, produced):
    found = life(
        tmp_path,
        MONTHLY,
        f"produced,units\n{production}",
        f"component,produced,failed\npump,{produced},2024-03-09",
    )
    assert sum(count for _, end, count in found if end is None) == approx(9)


def test_a_mistyped_year_cannot_become_the_as_of_date(tmp_path):
    claims = CLAIMS + "5,pump,2024-01,2042-03,10"
    with pytest.raises(
        RefusedInput, match=r'claims.csv, row 6, column "failed": 2042-03-31 is far later'
    ):
        life(tmp_path, "", claims=claims)
    assert life(tmp_path, "") == life(tmp_path, MONTHLY, claims=claims)


@pytest.mark.parametrize(
    "plan", [{}, {"daily": True}, {"serials": True}, {"sales_lag": 3, "reporting_delay": 1}]
)
def test_failures_and_running_units_reconcile_with_production(tmp_path, plan):
    results = analyse(
        simulated(
            tmp_path / "fleet", products=2, components=2, months=30, units=500, failing=0.05, **plan
        )
    )
    totals = results.tuples("select sum(count) from marts.life_table group by product, component")
    assert totals == [(approx(15_000),)] * 4
    used = results.value("select count(*) from marts.claim_audit where status = 'used'")
    assert results.value(
        "select sum(count) from marts.life_table where age_to is not null"
    ) == approx(used)
