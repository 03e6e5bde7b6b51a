import numpy as np
import pytest
from lifelines import LogNormalFitter, WeibullFitter
from pytest import approx
from scipy import optimize, stats

from benchmarks import studies
from benchmarks.fleets import watch_fleet
from tests.partial_runs import statistics
from tests.projects import DATA, analyse, as_csv, cases, lives, write_project
from warranty import (
    LifeTable,
    Parametric,
    RefusedInput,
    b_life,
    fit,
    mean_life,
    rank_regression,
    shape_interval,
)
from warranty.life.draws import generator
from warranty.life.fit import PARAMETERS, fit_all
from warranty.life.fixed_shape import fit_fixed_shape
from warranty.life.intervals import wald_interval

HARD, FARM, LIFE_DATA = cases("hard_fits"), cases("farm_machine"), cases("life_data")


def farm_table(component):
    lines = [line.split(",") for line in (DATA / "farm-machine/life.csv").read_text().split()]
    return LifeTable.from_rows([(a, b or None, n) for name, a, b, n in lines if name == component])


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    rows = [
        (name, *row)
        for name, case in HARD.items()
        if name != "negative_age"
        for row in case["rows"]
    ]
    life = as_csv("component,age_from,age_to,count", rows)
    return analyse(write_project(tmp_path_factory.mktemp("hard"), life=life))


def fit_of(results, name):
    return results.row("from marts.component_fits where component = ?", name)


@pytest.mark.parametrize("name", [name for name, case in HARD.items() if "weibull" in case])
def test_hard_fits_reach_the_maximum(hard, name):
    found, expected = fit_of(hard, name), HARD[name]["weibull"]
    assert (found["shape"], found["scale"]) == approx(
        (expected["shape"], expected["scale"]), rel=1e-6
    )
    assert found["log_likelihood"] == approx(expected["loglik"], abs=1e-4)


@pytest.mark.parametrize("name", ["oldest_unit_fails", "one_interval"])
def test_no_finite_maximum_gives_a_status_and_no_numbers(hard, name):
    found = fit_of(hard, name)
    assert (found["status"], found["shape"], found["scale"]) == ("not_estimable", None, None)


def test_tied_ages_are_no_second_mode(hard):
    assert fit_of(hard, "tied_ages")["modes"] == 1


def test_counts_weight_the_whole_mixture(hard):
    modes = hard.rows(
        "from marts.mode_fits where component = 'weighted_mixture' and method = 'joint'"
        " order by mode"
    )
    expected = HARD["weighted_mixture"]["mixture2"]
    assert modes[0]["fraction"] == approx(expected["weights"][0], rel=0.01)
    assert [mode["scale"] for mode in modes] == approx(expected["scales"], rel=0.01)
    assert [mode["shape"] for mode in modes] == approx(expected["shapes"], rel=0.04)


def test_a_weak_subpopulation_alone_is_not_extrapolated_as_one_weibull(hard):
    assert fit_of(hard, "nearly_flat")["modes"] == 1
    far = hard.value("select marts.component_reliability_at('default', 'nearly_flat', 3000)")
    assert 1 - far == approx(HARD["nearly_flat"]["limited_failure_population"]["p"], rel=0.01)


def test_failures_at_zero_lie_below_the_smallest_age(hard):
    query = (
        "select age_from, age_to, count from marts.life_table where component ="
        " 'failures_at_zero' limit 1"
    )
    assert hard.tuples(query) == [(0, 3, 2)]
    assert "between 0 and 3" in hard.notices("failure_at_zero")[0]


def test_counts_weight_kaplan_meier(hard):
    query = (
        "select reliability from marts.survival_curves where component = 'weighted_kaplan_meier'"
        " and age = 2"
    )
    assert hard.value(query) == approx(0.98)


def test_a_negative_age_is_refused(tmp_path):
    life = as_csv(
        "component,age_from,age_to,count", [("a", *row) for row in HARD["negative_age"]["rows"]]
    )
    with pytest.raises(
        RefusedInput, match=r'life.csv, row 2, column "age_from": "-1" must not be negative'
    ):
        analyse(write_project(tmp_path, life=life))


def test_the_farm_machines_fifteen_fits(farm_machine):
    found = farm_machine.tuples(
        "select component, shape, scale, log_likelihood from marts.component_fits"
    )
    assert {name: values for name, *values in found} == {
        name: approx(values, rel=1e-6) for name, values in FARM["likelihood"].items()
    }


@pytest.mark.parametrize("component", FARM["rank_regression"])
def test_rank_regression_matches_weibull_plus_plus(component):
    found = rank_regression(farm_table(component))
    assert (found.shape, found.scale) == approx(FARM["rank_regression"][component], rel=1e-6)


@pytest.mark.parametrize("name", FARM["log_likelihood_az"])
def test_every_distribution_shares_one_likelihood(name):
    distribution = {
        "weibull_2p": "weibull",
        "weibull_3p": "weibull3",
        "exponential_1p": "exponential",
    }.get(name, name)
    assert fit(farm_table("AZ"), distribution).log_likelihood == approx(
        FARM["log_likelihood_az"][name], abs=1e-4
    )


def test_survivors_count_in_the_mean_life():
    insulators = fit(lives(**LIFE_DATA["insulators"]), "lognormal").curve()
    assert mean_life(insulators) == approx(2157, abs=1)
    assert 1 - insulators.reliability(500)[0] == approx(0.144, abs=5e-4)
    assert mean_life(fit(lives(**LIFE_DATA["window_regulator"])).curve()) == approx(46165, abs=1)


def test_intervals_counts_and_errors_agree_with_lifelines():
    table, _ = watch_fleet(Parametric("weibull", 1.7, 60), 12, 200, 24, np.random.default_rng(1))
    data = np.maximum(table.age_from, 1e-9), table.age_to
    reference = WeibullFitter().fit_interval_censoring(*data, weights=table.count)
    found = fit(table)
    assert (found.shape, found.scale) == approx((reference.rho_, reference.lambda_), rel=1e-3)
    assert found.log_shape_error * found.shape == approx(
        reference.summary["se(coef)"]["rho_"], rel=1e-2
    )
    lognormal = LogNormalFitter().fit_interval_censoring(*data, weights=table.count)
    assert fit(table, "lognormal").shape == approx(lognormal.sigma_, rel=1e-3)


def test_gamma_on_a_complete_sample_agrees_with_scipy():
    sample = np.random.default_rng(2).gamma(9, 4, 300)
    shape, _, scale = stats.gamma.fit(sample, floc=0)
    found = fit(lives(sample), "gamma")
    assert (found.shape, found.scale) == approx((shape, scale), rel=1e-3)


def test_one_failure_in_a_hundred_thousand():
    truth = Parametric("weibull", 2.2, 24 * 1e5 ** (1 / 2.2))
    edges = np.arange(25.0)
    expected = -np.diff(truth.reliability(edges)) * 1e8
    table = LifeTable(edges[:-1], edges[1:], expected) + LifeTable.from_rows(
        [(24, None, 1e8 - expected.sum())]
    )
    assert (fit(table).shape, fit(table).scale) == approx((truth.shape, truth.scale), rel=1e-6)


@pytest.mark.parametrize("distribution", PARAMETERS)
def test_a_fit_does_not_depend_on_its_batch(distribution):
    tables = [farm_table(name) for name in ("AZ", "JZ", "OZ")] + [
        LifeTable.from_rows([(5, None, 9)])
    ]
    together = fit_all(tables, distribution)
    assert together[-1] is None
    assert together[0].scale == approx(fit(tables[0], distribution).scale, rel=1e-5)


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_unit_of_age_does_not_matter(unit):
    table = farm_table("AZ")
    found = fit(LifeTable(table.age_from * unit, table.age_to * unit, table.count))
    assert (found.shape, found.scale / unit) == approx(FARM["likelihood"]["AZ"][:2], rel=1e-6)


def test_profile_bounds_are_where_the_likelihood_ratio_says():
    failures, running = np.array([30.0, 80, 120, 190, 260]), 300.0
    table = lives(failures) + LifeTable.from_rows([(running, None, 95)])

    def profile(shape):  # The scale has a closed form when ages are exact.
        rate = len(failures) / ((failures**shape).sum() + 95 * running**shape)
        return np.log(rate * shape * failures ** (shape - 1)).sum() - len(failures)

    best = fit(table)
    drop = stats.chi2.ppf(0.95, 1) / 2
    expected = [
        optimize.brentq(lambda s: best.log_likelihood - profile(s) - drop, *ends)
        for ends in ((0.05, best.shape), (best.shape, 20))
    ]
    assert shape_interval(table) == approx(expected, rel=1e-4)
    assert wald_interval(best, 0.95)[1] > expected[1] * 1.05


def test_no_failures_gives_the_rule_of_three_point_seven():
    model = fit_fixed_shape(LifeTable.from_rows([(10, None, 1000)]), 1, generator())
    lower, upper = model.band(10)
    assert (model.reliability(10)[0], upper[0]) == (1, 1)
    assert lower[0] == approx(np.exp(np.log(0.025) / 1000))


def test_sound_parts_do_not_add_up_to_a_doubtful_system(tmp_path):
    life = as_csv(
        "component,age_from,age_to,count", [(f"part {n}", 10, None, 1000) for n in range(50)]
    )
    system = statistics(write_project(tmp_path, life=life)).row(
        "from marts.system_reliability where age = 10"
    )
    assert system["reliability"] == 1
    assert 1 - system["lower"] == approx(3.69 / 1000, rel=0.15)


@pytest.mark.parametrize(
    ("model", "reference"),
    [
        (Parametric("weibull", 0.5, 120_000), stats.weibull_min(0.5, scale=120_000)),
        (Parametric("weibull", 3, 10, 50), stats.weibull_min(3, 50, 10)),
        (Parametric("lognormal", 0.12, 22_026), stats.lognorm(0.12, scale=22_026)),
        (Parametric("normal", 5, 100), stats.norm(100, 5)),
        (Parametric("gamma", 2.5, 40), stats.gamma(2.5, scale=40)),
        (Parametric("exponential", 1, 30_000), stats.expon(scale=30_000)),
        (Parametric("uniform", 1, 80, 20), stats.uniform(20, 80)),
    ],
)
def test_lives_agree_with_scipy(model, reference):
    assert b_life(model, [1, 10, 50]) == approx(reference.ppf([0.01, 0.1, 0.5]), rel=1e-7)
    assert mean_life(model) == approx(reference.mean(), rel=1e-6)
    age = reference.median()
    assert model.hazard(age)[0] == approx(reference.pdf(age) / 0.5, rel=1e-5)


def test_intervals_cover_on_fleets_watched_past_their_warranty():
    found = studies.fit_coverage(250)
    assert 0.90 <= found["shape"] <= 0.99
    assert 0.90 <= found["reliability"] <= 0.99
