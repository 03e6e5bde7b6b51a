import numpy as np
import pandas as pd
import pytest
from lifelines import LogNormalAFTFitter, WeibullAFTFitter
from pytest import approx

from tests.partial_runs import statistics
from tests.projects import as_csv, lives, write_project
from warranty import LifeTable, Parametric, RefusedInput
from warranty.evidence.accelerated import fit_accelerated, stress_term

SETTINGS = (
    '[analysis]\nunit = "hour"\nhorizons = [3000]\n[components.seal]\nacceleration ='
    ' "arrhenius"\nuse_stress = 320'
)


def oven(seed=1, units=40):
    """Return stresses, ages and failure flags of a test at 0.65 eV that stops at 1,000 hours."""
    kelvin = np.repeat([340.0, 370, 390, 410], units)
    life = (
        20_000
        * np.exp(0.65 / 8.617333e-5 * (1 / kelvin - 1 / 320))
        * np.random.default_rng(seed).weibull(2.5, len(kelvin))
    )
    return kelvin, np.minimum(life, 1000), life < 1000


def tables_of(stress, age, failed):
    return {
        s: lives(age[(stress == s) & failed], age[(stress == s) & ~failed])
        for s in np.unique(stress)
    }


def test_the_arrhenius_factor():
    use, test = stress_term("arrhenius", np.array([453.0, 533]))
    assert np.exp(0.65 * (use - test)) == approx(12.1730352)


@pytest.mark.parametrize(
    ("acceleration", "distribution", "fitter", "location"),
    [
        ("arrhenius", "weibull", WeibullAFTFitter, "lambda_"),
        ("inverse-power", "lognormal", LogNormalAFTFitter, "mu_"),
    ],
)
def test_the_fit_agrees_with_lifelines(acceleration, distribution, fitter, location):
    stress, age, failed = oven()
    found = fit_accelerated(tables_of(stress, age, failed), acceleration, 320, distribution)
    x = stress_term(acceleration, stress) - stress_term(acceleration, np.array(320.0))
    reference = fitter().fit(pd.DataFrame({"age": age, "failed": failed, "x": x}), "age", "failed")
    assert found.coefficient == approx(reference.params_[location]["x"], rel=2e-3)
    assert found.coefficient_error == approx(reference.standard_errors_[location]["x"], rel=1e-2)
    assert np.log(found.at_use.scale) == approx(reference.params_[location]["Intercept"], rel=1e-3)


def test_the_band_at_the_stress_of_use_covers():
    truth, held = Parametric("weibull", 2.5, 20_000).reliability(5000), []
    for seed in range(150):
        lower, upper = (
            fit_accelerated(tables_of(*oven(seed)), "arrhenius", 320).at_use.model().band(5000)
        )
        held.append(lower <= truth <= upper)
    assert 0.9 <= np.mean(held) <= 0.99


def oven_csv():
    return as_csv(
        "component,stress,age_from,age_to",
        [("seal", s, t, t if failed else None) for s, t, failed in zip(*oven(), strict=True)],
    )


def test_a_test_gives_a_components_model(tmp_path):
    row = statistics(write_project(tmp_path, SETTINGS, tests=oven_csv())).row(
        "from marts.component_reliability where age = 3000"
    )
    assert row["basis"] == "test"
    assert row["lower"] < np.exp(-((3000 / 20_000) ** 2.5)) < row["upper"] < 1


@pytest.mark.parametrize(
    ("settings", "message"),
    [("", "needs acceleration and use_stress"), (SETTINGS.replace("320", "47"), "in kelvin")],
)
def test_a_test_needs_its_stress_of_use(tmp_path, settings, message):
    with pytest.raises(RefusedInput, match=message):
        statistics(write_project(tmp_path, settings, tests=oven_csv()))


def test_failure_on_first_use_joins_the_system(tmp_path):
    given = (
        "component,variable,distribution,shape,scale\nbar,stress,normal,2,28\n"
        "bar,strength,normal,1,32"
    )
    files = {
        "stress_strength": given,
        "models": "component,distribution,scale\nlamp,exponential,100",
    }
    results = statistics(write_project(tmp_path, "[analysis]\nhorizons = [10]", **files))
    system = results.tuples(
        "select reliability, basis from marts.system_reliability where age = 10"
    )
    assert system == [(approx((1 - 0.0368191351) * np.exp(-0.1)), "supplied, test")]


def test_a_known_shape_is_held():
    # With shape 2 and two stresses, each scale is the root of the summed squares per failure.
    tests = {1.0: lives([3, 4], [5]), 2.0: lives([1, 2])}
    found = fit_accelerated(tests, "inverse-power", 1, shape=2)
    assert (found.at_use.shape, found.at_use.scale) == approx((2, 5))
    assert found.coefficient == approx(np.log2(5 / np.sqrt(2.5)))


@pytest.mark.parametrize("rows", [[(5, 5, 1)], [(4, 6, 10)], [(0, 6, 10)]])
def test_a_test_that_cannot_show_a_shape_is_refused(rows):
    tests = {
        stress: LifeTable.from_rows([(start / stress, end / stress, n) for start, end, n in rows])
        for stress in (1.0, 2.0)
    }
    with pytest.raises(ValueError, match="no finite maximum"):
        fit_accelerated(tests, "inverse-power", 0.5)
