"""Claims per 1,000 units, against sums by hand."""

from datetime import date

from tests.projects import CLAIMS, MONTHLY, PRODUCTION, analyse, write_project

JANUARY, FEBRUARY = date(2024, 1, 1), date(2024, 2, 1)


def cells(folder, settings, production, claims, component=None, build="build_period"):
    results = analyse(write_project(folder, settings, production=production, claims=claims))
    return results.tuples(
        f"select {build}, months_in_service, units, claims, claims_per_1000"
        " from marts.cohort_claims where component is not distinct from ? order by all",
        component,
    )


def test_only_units_old_enough_count(tmp_path):
    production = "produced,sold,units\n2024-01,2024-01,100\n2024-01,2024-03,300"
    claims = (
        "component,produced,sold,failed,count\npump,2024-01,2024-01,2024-02,2\n"
        "pump,2024-01,2024-03,2024-04,2\npump,2024-01,2024-01,2024-04,1"
    )
    assert cells(tmp_path, MONTHLY, production, claims) == [
        (JANUARY, 0, 400, 0, 0),
        (JANUARY, 1, 400, 4, 10),
        (JANUARY, 2, 100, 0, 10),
        (JANUARY, 3, 100, 1, 20),
    ]


def test_a_component_has_every_cell_of_its_product_up_to_the_warrantys_end(tmp_path):
    settings = MONTHLY.replace("warranty = 12", "warranty = 2")
    assert cells(tmp_path, settings, PRODUCTION, CLAIMS, "fan") == [
        *((JANUARY, month, 100, 0, 0) for month in range(3)),
        (FEBRUARY, 0, 200, 0, 0),
        (FEBRUARY, 1, 200, 1, 5),
        (FEBRUARY, 2, 200, 0, 5),
    ]


def test_weeks_gather_into_the_month_of_their_thursday_and_a_broken_month_waits(tmp_path):
    # Week 5 runs from 29 January, and its Thursday is 1 February. Week 14 ends on 7 April.
    production = "produced,units\n2024-W01,100\n2024-W04,100\n2024-W05,50"
    claims = (
        "component,produced,failed,count\npump,2024-W01,2024-W04,1\npump,2024-W04,2024-W05,2\n"
        "pump,2024-W05,2024-W13,1\npump,2024-W05,2024-W14,3"
    )
    assert cells(tmp_path, "[analysis]\nas_of = 2024-04-07", production, claims) == [
        (JANUARY, 0, 200, 1, 5),
        (JANUARY, 1, 200, 2, 15),
        (JANUARY, 2, 200, 0, 15),
        (FEBRUARY, 0, 50, 0, 0),
        (FEBRUARY, 1, 50, 1, 20),
    ]


def test_quarters_step_by_three_months(tmp_path):
    production = "produced,units\n2024-Q1,500"
    claims = "component,produced,failed,count\npump,2024-Q1,2024-Q1,1\npump,2024-Q1,2024-Q3,4"
    assert cells(tmp_path, "[analysis]\nas_of = 2024-09-30", production, claims) == [
        (JANUARY, 0, 500, 1, 2),
        (JANUARY, 3, 500, 0, 2),
        (JANUARY, 6, 500, 4, 10),
    ]


def test_numbered_periods_keep_their_numbers(tmp_path):
    production = "produced,units\n7,250\n8,100"
    claims = "component,produced,failed,count\npump,7,8,2\npump,8,8,1"
    assert cells(tmp_path, "[analysis]\nas_of = 8", production, claims, build="build_number") == [
        (7, 0, 250, 0, 0),
        (7, 1, 250, 2, 8),
        (8, 0, 100, 1, 10),
    ]
