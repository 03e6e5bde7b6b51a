"""A known Weibull shape, and the settings that can end up with nothing to do."""

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy.stats import chi2

from benchmarks.fleets import analysed
from tests.projects import analyse, as_csv, lives, write_project
from warranty import LifeTable
from warranty.forecast.marts.forecast import add_forecast
from warranty.settings import Settings

FAILED = (2, 5, 11, 23, 29, 37, 43, 59, 75)
RUNNING = (3, 7, 13, 17, 19, 31, 41, 47, 53, 61, 69)
# Weibayes at shape 2: the scale is the root of this over the failures.
SQUARES = sum(age**2 for age in FAILED + RUNNING)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    failures = {"known": FAILED, "assumed": FAILED, "wrong": FAILED, "few": (5, 11), "none": ()}
    rows = [
        (name, age, age if age in failed else None)
        for name, failed in failures.items()
        for age in FAILED + RUNNING
    ]
    settings = """
        [analysis]
        unit = "hour"
        horizons = [50]
        [components]
        known.shape = 2
        assumed.fixed_shape = 2
        wrong.shape = 6
        few.shape = 2
        none.shape = 2
    """
    life = as_csv("component,age_from,age_to", rows)
    return analyse(write_project(tmp_path_factory.mktemp("shapes"), settings, life=life))


@pytest.mark.parametrize(("name", "failures"), [("known", 9), ("few", 2), ("none", 0)])
def test_the_shape_is_held_whatever_the_failures(results, name, failures):
    curve = results.row(
        "select reliability, lower from marts.component_reliability"
        " where component = ? and age = 50",
        name,
    )
    most_failures = chi2.ppf(0.975, 2 * failures + 2) / 2
    assert -np.log(curve["reliability"]) == approx(failures * 50**2 / SQUARES)
    assert -np.log(curve["lower"]) == approx(most_failures * 50**2 / SQUARES)


def test_the_fit_shows_the_known_shape_and_the_free_one_beside_it(results):
    fit = results.row(
        "select status, shape, scale, shape_lower from marts.component_fits"
        " where component = 'known'"
    )
    assert fit == {
        "status": "fitted",
        "shape": 2,
        "scale": approx(58.560, abs=1e-3),
        "shape_lower": None,
    }
    weibulls = results.tuples(
        "select estimator, round(shape, 3), is_used from marts.distribution_fits"
        " where component = 'known' and distribution = 'weibull' order by all"
    )
    assert weibulls == [("known-shape", 2, True), ("likelihood", 1.228, False)]


def test_a_contradicted_shape_and_an_unused_fixed_shape_are_warned_of(results):
    warned = results.tuples(
        "select topic, component from marts.notices"
        " where topic in ('shape_contradicted', 'unused_setting') order by component"
    )
    assert warned == [("unused_setting", "assumed"), ("shape_contradicted", "wrong")]
    assert "set shape instead" in results.notices("unused_setting")[0]
    assert results.value(
        "select shape from marts.component_fits where component = 'assumed'"
    ) == approx(1.228, abs=1e-3)


def test_a_known_shape_gives_a_fit_where_all_fail_at_one_age_and_hides_no_wear_out():
    table = LifeTable.from_rows([(6, 6, 100), (6, None, 99_900)])

    marts = analysed([table], 12, [add_forecast], components={"0000": {"shape": 1}})

    assert marts["component_fits"]["scale"] == approx([6000])
    # As many again are to come, and the count's variance is twice that: 100 + 1.645 sqrt(200).
    assert marts["reserves"]["remaining_claims_upper"][0] == approx(124, abs=3)


FITTED, FEW = lives(FAILED, RUNNING), lives(FAILED[:3], RUNNING)


@pytest.mark.parametrize(
    ("table", "settings", "words"),
    [
        (FEW, {"distribution": "gamma", "split_at": 6}, "distribution and split_at have no effect"),
        (FITTED, {"changes": [3]}, "changes has no effect"),
        (FITTED, {"class_width": 2}, "class_width has no effect"),
        (FITTED, {"distribution": "gamma", "split_at": 12}, "distribution has no effect"),
        (FITTED, {"split_at": 12, "class_width": 1e-4}, "they are 0.012 wide"),
        (FITTED, {"split_at": [12, 80]}, "split_at = 12 and 80 leaves too few failures"),
    ],
)
def test_a_components_setting_that_did_nothing_says_so(table, settings, words):
    marts = analysed([table], 100, [], components={"0000": settings}, forecast={"model": "pooled"})
    messages = marts["notices"]["message"]
    assert any(words in message for message in messages)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"modes": {"max": 3, "alpha": 0}}, "[modes] max has no effect"),
        ({"analysis": {"fixed_shape": 2}}, "[analysis] fixed_shape has no effect"),
    ],
)
def test_a_projects_setting_that_did_nothing_says_so(settings, words):
    (message,) = analysed([FITTED], 100, [], **settings)["notices"]["message"]
    assert words in message


@pytest.mark.parametrize("other", [{"split_at": 5}, {"distribution": "gamma"}])
def test_a_known_shape_is_of_one_weibull(other):
    with pytest.raises(ValidationError, match="shape is that of one Weibull"):
        Settings.model_validate({"components": {"pump": {"shape": 2, **other}}})
