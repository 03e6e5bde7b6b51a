"""A third mode, on simulated fleets of known truth."""

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy.optimize import minimize

from benchmarks.fleets import analysed, watch_fleet
from benchmarks.three_modes import FEWER_MODES, bathtub, fleet_tables, three_mode_rate
from tests.projects import analyse, as_csv, write_project
from warranty import Parametric
from warranty.life.model import Competing
from warranty.modes.detect import third_mode_tests
from warranty.modes.falcetta import split_modes
from warranty.runner.analyse import RESULTS
from warranty.settings import Settings
from warranty.simulation.truth import KINDS, Truth

# 0.4% are weak, with shape 2.5 and scale 3; the mean random life is 6,000; wear-out has shape 5.
TRUTH = Competing((Truth("weak", 5, 90, 0.004, 2.5, 3), Parametric("exponential", 1, 6000)))
TABLE = watch_fleet(TRUTH, 60, 50_000, 36, np.random.default_rng(0))[0]


def test_three_modes_are_found_nine_times_in_ten():
    assert three_mode_rate(fleet_tables(100, bathtub, (3000, 3000), 60, 36, seed=2)) >= 0.9


@pytest.mark.parametrize("kind", KINDS[1:])
def test_two_modes_are_seldom_called_three(kind):
    assert three_mode_rate(fleet_tables(200, FEWER_MODES[kind], (200, 10_000), 36, 24, 2)) <= 0.08


def test_the_joint_fit_is_the_maximum_of_the_likelihood_written_out():
    def reliability(ages, logs):
        fraction, shapes, scales = np.exp(logs[0]), np.exp(logs[1:4]), np.exp(logs[4:])
        weak, random, worn = np.exp(-((ages / scales[:, None]) ** shapes[:, None]))
        return (1 - fraction * (1 - weak)) * random * worn

    def loss(logs):
        after = np.where(TABLE.failed, reliability(np.minimum(TABLE.age_to, 36), logs), 0)
        return -TABLE.count @ np.log(reliability(TABLE.age_from, logs) - after)

    best = minimize(loss, np.log([0.004, 2.5, 1, 5, 3, 6000, 90]), method="Nelder-Mead")

    joint = third_mode_tests([TABLE])[0].joint
    found = np.array([joint.fraction, *joint.shapes, *joint.scales])
    assert joint.log_likelihood == approx(-loss(np.log(found)), abs=1e-4)
    assert joint.log_likelihood >= -best.fun - 1e-3
    assert found[:4] == approx([0.004, 2.5, 1, 5], rel=0.15)


def test_by_default_there_are_two_at_most():
    marts = analysed([TABLE], 36, [])
    assert marts["component_fits"]["modes"] == [2]
    assert set(marts["mode_fits"]["third_mode_p_value"]) == {None}


@pytest.mark.parametrize("rollup", ["joint", "split", "early-mode", "normalised-sum"])
def test_every_rollup_of_a_young_fleet_gives_ordered_bounds(rollup):
    young = fleet_tables(3, bathtub, (1500, 1500), 20, 24)
    settings = {"analysis": {"warranty": 60, "rollup": rollup}, "modes": {"max": 3}}

    marts = analysed(
        [TABLE, *young], 60, RESULTS, components={"0001": {"split_at": [6, 14]}}, **settings
    )

    assert list(marts["component_fits"]["model"][:2]) == [f"Three modes, {rollup}"] * 2
    curves = marts["component_reliability"]
    assert (np.diff([curves["lower"], curves["reliability"], curves["upper"]], axis=0) >= 0).all()


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    columns = TABLE.age_from, np.where(TABLE.failed, TABLE.age_to, None), TABLE.count
    rows = [(name, *row) for name in ("found", "given") for row in zip(*columns, strict=True)]
    settings = """
        [analysis]
        horizons = [12, 36]
        [modes]
        max = 3
        [components.given]
        split_at = [6, 20]
        [what_if.screened]
        remove_mode = { found = "early", given = "early" }
    """
    life = as_csv("component,age_from,age_to,count", rows)
    return analyse(write_project(tmp_path_factory.mktemp("three"), settings, life=life))


def test_the_marts_follow_all_three(results):
    assert results.tuples("select distinct modes from marts.component_fits") == [(3,)]
    shares = (
        "select sum(failures) from marts.mode_fits group by component, method having count(*) = 3"
    )
    assert results.tuples(shares) == [(approx(TABLE.failures),)] * 4
    curve = "select reliability from marts.component_reliability where (component, age) = (?, ?)"
    failing = [1 - results.value(curve, "found", age) for age in (12, 36)]
    assert failing == approx(1 - TRUTH.reliability([12, 36]), rel=0.02)


def test_the_second_split_is_of_what_the_first_left(results):
    first = split_modes(TABLE, 6)
    second = split_modes(first.late, 20)

    steps = results.tuples(
        "select split, split_at, is_given, early_total from marts.mode_splits"
        " where component = 'given' order by split"
    )

    assert steps == [(1, 6, True, first.early_total), (2, 20, True, second.early_total)]


def test_the_found_splits_lie_where_the_true_hazards_cross(results):
    # By hand: the weak units' hazard sinks to the random 1/6000 near 5.1, and wear-out's
    # 5 t^4 / 90^5 reaches it at 21.1.
    ages = results.tuples(
        "select split_at from marts.mode_splits where component = 'found' order by split"
    )
    assert [age for (age,) in ages] == approx([5.1, 21.1], rel=0.1)


def test_removing_the_early_mode_leaves_the_other_two(results):
    left = results.value("select 1 - reliability from marts.what_if where age = 36")
    assert left == approx(1 - np.exp(-2 * (36 / 6000 + (36 / 90) ** 5)), rel=0.05)


@pytest.mark.parametrize("ages", [[], [20, 6], [6, 6], [1, 2, 3]])
def test_split_ages_must_be_two_at_most_and_rise(ages):
    with pytest.raises(ValidationError, match="one age, or two in rising order"):
        Settings.model_validate({"components": {"pump": {"split_at": ages}}})
