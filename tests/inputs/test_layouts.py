import pytest
from pytest import approx

from tests.projects import CLAIMS, MONTHLY, PRODUCTION, analyse, write_project
from warranty import RefusedInput

LIFE = "select age_from, age_to, count from marts.life_table where component = ? order by all"
NEVADA = """
Returns by month
Ship month,Units,Feb-24,Mar-24,Apr-24,Total
Jan-24,100,2,-,3,5
Feb-24,200,,4,,4
Total,300,2,4,3,9
"""


def test_a_nevada_chart_equals_its_claims(tmp_path):
    settings = '[analysis]\nages = "interval"'
    results = analyse(write_project(tmp_path, settings, nevada=NEVADA))
    assert results.tuples(LIFE, "all parts") == [
        (0, 1, 6),
        (2, 3, 3),
        (2, None, 196),
        (3, None, 95),
    ]
    assert results.tuples("select source_row, claims from marts.claim_audit order by all") == [
        (3, 2),
        (3, 3),
        (4, 4),
    ]


def test_a_chart_by_component_counts_its_units_once(tmp_path):
    chart = "produced,units,component,2,3\n1,100,pump,1,2\n1,100,fan,,0\n2,50,pump,,1\n2,50,fan,,"
    results = analyse(write_project(tmp_path, nevada=chart))
    assert results.tuples(
        "select component, units, failures from marts.component_fits order by 1"
    ) == [("fan", 150, 0), ("pump", 150, 4)]


def test_a_mistyped_period_does_not_lose_its_returns(tmp_path):
    with pytest.raises(RefusedInput, match='row 2, column "2024-13"'):
        analyse(write_project(tmp_path, nevada="produced,units,2024-02,2024-13\n2024-01,100,1,2"))


def test_periods_as_plain_numbers(tmp_path):
    files = {
        "production": "week,units\n1,100\n2,100",
        "claims": "component,produced,failed\npump,1,4\npump,Week 2,77",
    }
    results = analyse(write_project(tmp_path, '[analysis]\nunit = "week"\nas_of = 77', **files))
    assert results.tuples(LIFE, "pump") == [
        (2.5, 3.5, 1),
        (74.5, 75.5, 1),
        (75.5, None, 99),
        (76.5, None, 99),
    ]
    assert results.value("select count(period) from marts.forecast") == 0


def test_serial_numbers_sales_and_repeats(tmp_path):
    production = (
        "VIN,build date,sale date\n001,2024-01,2024-02\n002,2024-01,2024-03\n003,2024-01,\n"
        "004,2024-02,2024-09"
    )
    claims = (
        "vin,component,failed,cost\n001,pump,2024-04,10\n001,pump,2024-03,30\n"
        "001,fan,2024-04,5\n9,pump,2024-04,5"
    )
    results = analyse(write_project(tmp_path, MONTHLY, production=production, claims=claims))
    assert results.tuples("select status from marts.claim_audit order by source_row") == [
        ("repeat",),
        ("used",),
        ("used",),
        ("no_production",),
    ]
    assert results.tuples(LIFE, "pump") == [(0.5, 1.5, 1), (1.5, None, 1)]
    assert results.value("select cost from marts.components where component = 'pump'") == 40


def test_a_later_file_updates_a_units_sale(tmp_path):
    write_project(tmp_path, MONTHLY, claims="serial,component,failed\nA,pump,2024-04")
    (tmp_path / "units-1.csv").write_text("serial,produced,sold\nA,2024-01,\nB,2024-01,2024-01")
    (tmp_path / "units-2.csv").write_text("serial,produced,sold\nA,2024-01,2024-03")
    with (tmp_path / "warranty.toml").open("a") as settings:
        settings.write('production = "units-*.csv"')
    assert analyse(tmp_path).tuples(LIFE, "pump") == [(0.5, 1.5, 1), (3.5, None, 1)]


def test_a_failure_code_of_two_components_is_refused(tmp_path):
    components = "component,failure_code\npump,104\nfan,104.0"
    with pytest.raises(
        RefusedInput,
        match=r'components.csv, row 3, column "failure_code": "104" maps to both pump and fan',
    ):
        analyse(
            write_project(tmp_path, production=PRODUCTION, claims=CLAIMS, components=components)
        )


def test_a_bad_production_row_can_be_allowed_aloud(tmp_path):
    settings = MONTHLY + "[quality]\nmax_bad_production = 0.5"
    results = analyse(
        write_project(tmp_path, settings, production=PRODUCTION + "\n2024-03,many", claims=CLAIMS)
    )
    assert "production.csv, row 4" in results.notices("bad_production")[0]


def test_inputs_without_a_product_describe_every_product(tmp_path):
    models = (
        "product,component,distribution,shape,scale\n,belt,exponential,,100\n"
        "B,belt,exponential,,50\nA,cord,uniform,,1e9"
    )
    results = analyse(
        write_project(
            tmp_path, "[analysis]\nhorizons = [100]\n[products.b]\nhorizons = [25]", models=models
        )
    )
    found = results.tuples(
        "select product, age, -ln(reliability) from marts.system_reliability where"
        " is_horizon order by 1"
    )
    assert found == [("A", 100, approx(1)), ("B", 25, approx(0.5))]


def test_a_charts_filter_takes_every_listed_value(tmp_path):
    chart = "Region,produced,units,2024-02,2024 Total\nEU,2024-01,100,3,3\nUS,2024-01,300,12,12\n"
    chart += "CN,2024-01,500,1,1\n,,900,16,16\nSource: the ERP"
    results = analyse(write_project(tmp_path, '[only.nevada]\nRegion = ["US", "EU"]', nevada=chart))
    assert results.tuples("select units, failures from marts.component_fits") == [(400, 15)]


def test_a_charts_last_row_is_a_total_only_if_it_adds_up(tmp_path):
    with pytest.raises(RefusedInput, match='row 3, column "produced": is empty'):
        analyse(write_project(tmp_path, nevada="produced,units,2024-02\n2024-01,100,1\n,500,9"))


def test_a_chart_and_production_cannot_both_count_the_units(tmp_path):
    with pytest.raises(RefusedInput, match="would count twice"):
        analyse(write_project(tmp_path, nevada=NEVADA, production=PRODUCTION))
