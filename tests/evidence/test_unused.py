"""A setting or column is either used, or named as unused."""

import pytest
from pytest import approx

from tests.partial_runs import statistics
from tests.projects import analyse, as_csv, write_project
from warranty.runner.questions import check
from warranty.settings import load_project

LIVES = [(2385, 2537), (1655, 1738), (1025, 1163)]
KELVIN, CELSIUS = (358.15, 373.15, 388.15), (250, 265, 280)
SHIFTED = """
    component,variable,distribution,shape,scale,location
    bar,stress,weibull,3,2,1
    bar,strength,weibull,3,2,3
"""


def oven_rows(stress_header="stress", **stresses_by_component):
    rows = [
        (name, stress, age, age)
        for name, stresses in stresses_by_component.items()
        for stress, ages in zip(stresses, LIVES, strict=True)
        for age in ages
    ]
    return as_csv(f"component,{stress_header},age_from,age_to", rows)


def arrhenius(name, use_stress, more=""):
    return f'[components.{name}]\nacceleration = "arrhenius"\nuse_stress = {use_stress}\n{more}\n'


def energy_of(results, name):
    query = "select distinct coefficient from marts.accelerated_tests where component = ?"
    return results.value(query, name)


def said(results, component):
    query = "select string_agg(message, ' ') from marts.notices where component = ?"
    return results.value(query, component) or ""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    settings = (
        "[analysis]\nhorizons = [5000]\n[fmea]\nmission = 3\n"
        + '[columns.stress_strength]\nlocation = "location"\n'
        + arrhenius("exponential", 308.15, 'distribution = "exponential"')
        + arrhenius("gamma", 308.15, 'distribution = "gamma"')
        + arrhenius("celsius", 200, 'temperature_unit = "celsius"')
        + arrhenius("fahrenheit", 392, 'temperature_unit = "fahrenheit"')
        + arrhenius("freezing", 200)
        + arrhenius("outranked", 308.15)
        + arrhenius("untested", 308.15, 'limit_state = "a - b"\nsplit_at = 3')
        + "[components.bar]\nduty = 0.5\n"
    )
    files = {
        "tests": oven_rows(
            exponential=KELVIN,
            gamma=KELVIN,
            celsius=CELSIUS,
            fahrenheit=[1.8 * each + 32 for each in CELSIUS],
            freezing=CELSIUS,
            outranked=KELVIN,
        ),
        "models": """
            component,distribution,shape,scale
            untested,exponential,2,1e6
            outranked,exponential,1,1e6
        """,
        "stress_strength": SHIFTED,
    }
    return analyse(write_project(tmp_path_factory.mktemp("unused"), settings, **files))


def test_a_test_may_be_exponential(results):
    assert energy_of(results, "exponential") == approx(0.32319, abs=1e-5)
    query = "select reliability from marts.component_reliability"
    reliability = results.value(f"{query} where component = 'exponential' and age = 5000")
    assert reliability == approx(0.6938, abs=1e-4)
    assert said(results, "exponential") == ""


@pytest.mark.parametrize("unit", ["celsius", "fahrenheit"])
def test_a_test_may_be_in_other_degrees(results, unit):
    assert energy_of(results, unit) == approx(0.65165, abs=1e-5)
    query = "select distinct use_stress from marts.accelerated_tests where component = ?"
    assert results.value(query, unit) == approx(473.15)
    assert said(results, unit) == ""


def test_a_stress_may_be_shifted(results):
    found = results.value("select failure_probability from marts.stress_strength")
    assert found == approx(0.013714, abs=1e-6)


@pytest.mark.parametrize(
    ("component", "message"),
    [
        ("gamma", 'distribution = "gamma" does not apply to tests'),
        ("freezing", "read as kelvin, which puts a test at -23 °C. To settle it, set temperature"),
        ("outranked", "Its supplied model serves, so the curve of its test is only for comparison"),
        ("untested", "acceleration and use_stress have no effect: it has no rows in tests"),
        ("untested", "limit_state has no effect"),
        ("untested", "split_at has no effect"),
        ("untested", "The shape of 2 in models.csv, row 2, is not used"),
        ("bar", "duty has no effect"),
    ],
)
def test_what_has_no_effect_is_named(results, component, message):
    assert message in said(results, component)


def test_a_table_of_settings_without_its_input_is_named(results):
    assert "The setting [fmea] has no effect: the project has no fmea input." in results.notices(
        "unused_setting"
    )


def test_each_is_named_once(results):
    assert said(results, "untested").count("split_at") == 1


def test_a_header_in_celsius_is_believed_and_an_unmapped_location_is_asked_about(tmp_path):
    mapping = '[columns.tests]\nstress = "Temperature (°C)"\n'
    files = {"tests": oven_rows("Temperature (°C)", part=CELSIUS), "stress_strength": SHIFTED}
    results = analyse(write_project(tmp_path, mapping + arrhenius("part", 200), **files))
    assert energy_of(results, "part") == approx(0.65165, abs=1e-5)
    assert "read as degrees Celsius" in results.notices("temperature_unit")[0]
    assert 'location = "location"' in results.notices("column_not_mapped")[0]
    in_kelvin = write_project(tmp_path, mapping + arrhenius("part", 473), **files)
    assert "473 is hotter than every test" in check(load_project(in_kelvin)).refusals[0]


def test_design_settings_and_cells_without_effect_are_named(tmp_path):
    settings = """
        [allocation]
        target = 0.999
        at = 1
        [in_service]
        age = 5
        replaced = ["main", "outside"]
        [components.main]
        improvement_cost = 5
        [components.outside]
        repair_time = 1
        modules = 3
        [what_if.empty]
    """
    files = {
        "models": as_csv(
            "component,distribution,scale",
            [(name, "exponential", 100) for name in ("main", "spare", "outside", "drawn")],
        ),
        "components": "component,in_system\noutside,false\ndrawn,false",
        "blocks": """
            node,parent,kind,k,part
            top,,series,2,
            pair,top,standby,,shared
            main,pair,leaf,,
            spare,pair,leaf,,
            drawn,top,leaf,,
        """,
    }
    results = statistics(write_project(tmp_path, settings, **files))
    assert "leaves standby blocks alone" in said(results, "main")
    assert "renewed only if all its components are replaced" in said(results, "main")
    for message in ("repair_time has no effect", "modules has no effect", "replaced has no effect"):
        assert message in said(results, "outside")
    assert "the diagram holds it" in said(results, "drawn")
    assert "changes nothing" in results.notices("what_if")[0]
    cells = " ".join(results.notices("unused_column"))
    assert 'row 2, column "k": is not used' in cells
    assert 'row 3, column "part": is not used' in cells
