"""Expected values are the examples of Chaves Neto (2021), recomputed, and two benchmarks."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.browsing import every_page, reading
from tests.projects import analyse, as_csv, write_project
from warranty import RefusedInput
from warranty.evidence.limit_states.design_point import (
    curvatures,
    find_design_point,
    second_order_probability,
)
from warranty.evidence.limit_states.integral import failure_probability
from warranty.evidence.limit_states.simulation import simulate
from warranty.evidence.limit_states.state import LimitState
from warranty.evidence.limit_states.surface import fit_surface
from warranty.evidence.limit_states.variables import Variable, score_correlation
from warranty.runner.questions import check
from warranty.settings import load_project

HEADER = "component,variable,distribution,mean,sd"
BAR = [("R", "normal", 32, 1), ("S", "normal", 28, 2)]
BEAM = [("Y", "normal", 40, 5), ("W", "normal", 50, 2.5), ("M", "normal", 1000, 200)]
TRUSS = [
    ("R", "lognormal", 249.78, 24.978),
    ("D", "normal", 19.86, 0.993),
    ("V", "gumbel", 78.84, 15.768),
]
STANDARD = [("x1", "normal", 0, 1), ("x2", "normal", 0, 1)]
S, D = "(x1 + x2) / sqrt(2)", "(x1 - x2)"


def first_displacement():
    """Exercise 8.1: d1 of K d = F, by Cramer's rule."""
    a, b, c, e = "((E*A)^1.5/2)", "(E*A/4)", "((E*A/4)^2)", "((E*A/2)^2)"
    cofactors = f"({c}*{e} - {b}^2)", f"(-{b}*{e} - {b}^2)", f"(-{b}^2 - {b}*{c})"

    def times(*column):
        return " + ".join(f"{x}*{y}" for x, y in zip(column, cofactors, strict=True))

    return f"({times('(3*P)^(8/9)', '2*sqrt(P)', 'P^2')}) / ({times(a, b, b)})"


CASES = {
    "bar": ("R - S", BAR),
    "correlated": ("R - S", BAR),
    "failing": ("S - R", BAR),
    "beam": ("Y * W - M", BEAM),
    "truss": ("R - D - V", TRUSS),
    "parabola": (f"2.5 - {S} + 0.1 * {D}^2", STANDARD),
    "branches": (
        f"min(3 + 0.1*{D}^2 - {S}, 3 + 0.1*{D}^2 + {S}, 7/sqrt(2) + {D}, 7/sqrt(2) - {D})",
        STANDARD,
    ),
    "diverging": (
        f"1 - {first_displacement()}",
        [("E", "lognormal", 5, 0.4), ("A", "normal", 3, 0.3), ("P", "gumbel", 10, 2)],
    ),
    "root": ("sqrt(x1 + 3.5) - 0.5", STANDARD),
    "plain": (None, [("Strength", "normal", 32, 1), ("STRESS", "normal", 28, 2)]),
}


def project_of(folder, cases, settings="", **inputs):
    for name, (formula, _) in cases.items():
        settings += f"\n[components.{name}]\n"
        if formula:
            settings += f'limit_state = "{formula}"\n'
        if name == "correlated":
            settings += 'correlations = [["R", "S", 0.5]]\n'
    rows = [(name, *variable) for name, (_, variables) in cases.items() for variable in variables]
    return write_project(folder, settings, stress_strength=as_csv(HEADER, rows), **inputs)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limit-states")
    return analyse(project_of(folder, CASES, "[analysis]\nhorizons = [1]"))


def methods_of(results, name):
    rows = results.rows("from marts.limit_states where component = ?", name)
    return {row["method"]: row for row in rows}


def warned(results, topic):
    query = "select component from marts.notices where topic = ? and level = 'warning'"
    return {name for (name,) in results.tuples(query, topic)}


@pytest.mark.parametrize(
    ("name", "beta", "form", "sorm", "exact"),
    [
        ("bar", 1.788854, 0.0368191, 0.0368191, 0.0368191),
        ("plain", 1.788854, 0.0368191, 0.0368191, 0.0368191),
        ("correlated", 2.309401, 0.0104607, 0.0104607, 0.0104607),
        ("failing", -1.788854, 1 - 0.0368191, None, 1 - 0.0368191),
        ("beam", 3.049073, 1.147742e-3, 1.17443e-3, 1.176882e-3),
        ("truss", 4.178862, 1.464858e-5, 1.46302e-5, 1.463437e-5),
        ("parabola", 2.5, 6.20967e-3, 4.39090e-3, 4.207306e-3),
        ("branches", 3, 1.34990e-3, 0.91010e-3, 2.222795e-3),
    ],
)
def test_the_methods_side_by_side(results, name, beta, form, sorm, exact):
    found = methods_of(results, name)
    assert found["form"]["reliability_index"] == approx(beta, abs=1e-6)
    assert found["form"]["probability"] == approx(form, rel=1e-5)
    assert found["sorm"]["probability"] == (sorm and approx(sorm, rel=1e-5))
    simulation = found["simulation"]
    assert simulation["probability"] == approx(exact, rel=0.03)
    assert abs(simulation["probability"] - exact) < 4 * simulation["standard_error"]


def test_fosm_takes_every_variable_as_normal(results):
    fosm = methods_of(results, "truss")["fosm"]
    assert fosm["reliability_index"] == approx(5.11177, abs=1e-5)
    assert fosm["probability"] == approx(1.596e-7, rel=1e-3)
    assert methods_of(results, "beam")["fosm"]["reliability_index"] == approx(3.049073)
    assert methods_of(results, "correlated")["fosm"]["reliability_index"] == approx(2.309401)


@pytest.mark.parametrize(
    ("name", "values", "shares"),
    [
        ("bar", [31.2, 31.2], [0.2, 0.8]),
        ("correlated", [32, 32], [0.2, 0.8]),
        ("beam", [28.5504, 48.3083, 1379.219], [0.5640, 0.0493, 0.3867]),
        ("truss", [211.493, 19.9356, 191.557], [0.1499, 0.0003, 0.8497]),
    ],
)
def test_design_points_and_shares(results, name, values, shares):
    rows = results.rows("from marts.design_points where component = ?", name)
    by_name = {row["variable"]: row for row in rows}
    in_order = [by_name[variable[0]] for variable in CASES[name][1]]
    assert [row["design_value"] for row in in_order] == approx(values, rel=5e-6)
    assert [row["share"] for row in in_order] == approx(shares, abs=6e-5)


def test_the_simulation_feeds_the_model_but_a_plain_pair_keeps_its_integral(results):
    failing = dict(
        results.tuples(
            "select component, 1 - reliability from marts.component_reliability where age = 1"
        )
    )
    assert failing["parabola"] == approx(
        methods_of(results, "parabola")["simulation"]["probability"]
    )
    assert failing["plain"] == approx(0.0368191351)


def test_form_is_doubted_where_it_is_a_quarter_out(results):
    assert warned(results, "form_differs") == {"parabola", "branches"}


def test_the_diverging_exercise_is_reported_as_such(results):
    found = methods_of(results, "diverging")
    for method in ("form", "sorm"):
        assert (found[method]["probability"], found[method]["problem"]) == (
            None,
            "did not converge",
        )
    assert warned(results, "no_design_point") == {"diverging"}
    # The stiffness matrix turns singular with a chance of 8.6e-15.
    assert found["simulation"]["probability"] == approx(8.6e-15, rel=0.1, abs=0)


def test_rare_undefined_draws_count_as_failures_and_unread_variables_are_named(results):
    # The margin is negative under x1 = -3.25, and has no value under -3.5.
    found = methods_of(results, "root")["simulation"]["probability"]
    assert found == approx(stats.norm.cdf(-3.25), rel=0.03)
    assert warned(results, "undefined_margin") == warned(results, "unused_variable") == {"root"}


def test_the_report_shows_them(results):
    with reading(results) as page:
        shown = "".join(page.inner_text("main") for _ in every_page(page))
    for text in ("Failure on first use", "Y * W - M", "did not converge", "1,379"):
        assert text in shown


def state_of(variables, margin):
    given = {name: Variable.of_moments(*moments) for name, *moments in variables}
    independent = np.eye(len(given))
    return LimitState(given, lambda values: margin(*values.T), independent, independent)


STATES = {
    "beam": state_of(BEAM, lambda y, w, m: y * w - m),
    "truss": state_of(TRUSS, lambda r, d, v: r - d - v),
    "parabola": state_of(STANDARD, lambda a, b: 2.5 - (a + b) / np.sqrt(2) + 0.1 * (a - b) ** 2),
}


@pytest.mark.parametrize(
    ("name", "expected"),
    [("beam", [-0.03150, 0.01854]), ("truss", [-0.00138, 0.00199]), ("parabola", [0.4])],
)
def test_curvatures(name, expected):
    state = STATES[name]
    assert curvatures(state, find_design_point(state)) == approx(expected, abs=6e-6)


def test_sorm_does_not_apply_where_the_limit_bends_round_the_origin():
    state = state_of(STANDARD, lambda a, b: 3 - a - 0.5 * b**2)
    assert second_order_probability(state, find_design_point(state)) is None


def test_the_simulation_finds_rare_ways_to_fail_that_the_design_point_misses():
    state = state_of(STANDARD, lambda a, b: np.minimum(5 - a, 4 * (4.8 - np.abs(b))))
    design = find_design_point(state)
    found = simulate(state, design.point, np.random.default_rng(1))
    assert design.reliability_index == approx(5)
    assert found.probability == approx(stats.norm.sf(5) + 2 * stats.norm.sf(4.8), rel=0.03)


def test_the_source_s_network_of_tasks():
    # Three paths of uneven durations all end by 6 with a chance of 5/18.
    def margin(*scores):
        a, b, c, d = stats.norm.cdf(scores)
        a, b, c, d = 2 + np.floor(3 * a), 4 + np.floor(2 * b), 1 + (c > 2 / 3), 2 + np.floor(2 * d)
        return np.max([a + d, a + c + 2, b + 2], axis=0) - 6

    state = state_of([(name, "normal", 0, 1) for name in "abcd"], margin)
    assert simulate(state, None, np.random.default_rng(1)).probability == approx(5 / 18, rel=0.02)


def test_the_truss_s_parameters():
    strength, wind = Variable.of_moments(*TRUSS[0][1:]), Variable.of_moments(*TRUSS[2][1:])
    assert (np.log(strength.scale), strength.shape) == approx((5.515605, 0.099751), abs=1e-6)
    assert (wind.scale, 1 / wind.shape) == approx((71.74356, 0.0813388))


@pytest.mark.parametrize(
    ("moments", "at", "expected"),
    [
        (("gumbel", 15, 2), 20, (12.48126, 3.75009)),
        (("gumbel", 20, 2), 25, (17.48126, 3.75009)),
        (TRUSS[0][1:], 249.78, (248.537, 24.916)),
        (TRUSS[2][1:], 78.84, (76.166, 15.077)),
    ],
)
def test_the_equivalent_normal_is_the_tangent_of_the_map(moments, at, expected):
    variable = Variable.of_moments(*moments)
    score = variable.scores_of(np.array(float(at)))
    sd = (variable.at_scores(score + 1e-6) - variable.at_scores(score - 1e-6)) / 2e-6
    assert (at - sd * score, sd) == approx(expected, rel=3e-5)


def test_the_index_of_one_in_a_hundred_thousand():
    state = state_of(STANDARD[:1], lambda x: 4.2649 - x)
    assert find_design_point(state).probability == approx(1e-5, rel=1e-4)


@pytest.mark.parametrize(
    ("distribution", "reference"),
    [
        ("normal", lambda v: stats.norm(v.scale + v.location, v.shape)),
        ("lognormal", lambda v: stats.lognorm(v.shape, v.location, v.scale)),
        ("weibull", lambda v: stats.weibull_min(v.shape, v.location, v.scale)),
        ("gumbel", lambda v: stats.gumbel_r(v.scale + v.location, v.shape)),
    ],
)
def test_variables_agree_with_scipy(distribution, reference):
    variable, scores = Variable.of_moments(distribution, 30, 4, 10), np.array([-4.0, 0.3, 4])
    expected = reference(variable)
    assert (expected.mean(), expected.std()) == approx((30, 4))
    assert (variable.mean, variable.sd) == approx((30, 4))
    assert variable.at_scores(scores) == approx(expected.ppf(stats.norm.cdf(scores)))
    assert variable.scores_of(variable.at_scores(scores)) == approx(scores)


def test_the_correlation_of_lognormals_has_a_closed_form():
    one, other = Variable.of_moments("lognormal", 1, 0.8), Variable.of_moments("lognormal", 5, 2.5)
    expected = np.log(1 + 0.6 * 0.8 * 0.5) / np.sqrt(np.log(1 + 0.8**2) * np.log(1 + 0.5**2))
    assert score_correlation(one, other, 0.6) == approx(expected)


@pytest.mark.parametrize(
    ("stress", "strength", "expected"),
    [
        (("normal", 2, 28), ("normal", 1, 32), 0.0368191351),
        (("normal", 1, 10), ("normal", 1, 20), stats.norm.cdf(-10 / np.sqrt(2))),
        (("lognormal", 0.3, 100), ("lognormal", 0.1, 250), stats.norm.cdf(-np.log(2.5) / 0.1**0.5)),
        (("weibull", 3, 100), ("weibull", 3, 400), 1 / (1 + 4**3)),
        (("normal", 1e-3, 100), ("weibull", 5, 300), -np.expm1(-(3.0**-5))),
        # Two Gumbels of one spread differ by a logistic variable.
        (("gumbel", 2, 10), ("gumbel", 2, 30), 1 / (1 + np.exp(10))),
    ],
)
def test_stress_against_strength(stress, strength, expected):
    found = failure_probability(Variable(*stress), Variable(*strength))
    assert found == approx(expected, rel=1e-6, abs=0)


CORNERS = [(-1, -1), (1, -1), (-1, 1), (1, 1)]
CENTRE = [(0, 0)] * 5


def test_the_source_s_plane():
    margins = [39.3, 40.0, 40.9, 41.5, 40.3, 40.5, 40.7, 40.2, 40.6]
    surface = fit_surface(np.array(CORNERS + CENTRE), np.array(margins))
    assert surface.kind == "plane"
    assert surface.coefficients == approx([40.4444, 0.325, 0.775], abs=5e-5)


def test_the_source_s_quadratic():
    axes = [(-1.414, 0), (1.414, 0), (0, -1.414), (0, 1.414)]
    margins = [65.3, 68.2, 66.0, 69.8, 64.5, 69.0, 64.0, 68.5, 68.9, 69.7, 68.5, 69.4, 69.0]
    surface = fit_surface(np.array(CORNERS + axes + CENTRE), np.array(margins))
    a, b = np.array(list(product((-1, 0, 1), repeat=2))).T
    expected = 69.0999 + 1.63312 * a + 1.08304 * b - 0.9688 * a**2 + 0.225 * a * b - 1.21887 * b**2
    assert surface.kind == "full quadratic"
    assert surface(np.column_stack([a, b])) == approx(expected, abs=3e-5)
    assert surface(np.array([[0.90414, 0.52773]])) == approx(70.12396, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "expected"), [("beam", [2.9814, 3.0496, 3.0491]), ("truss", [4.6891, 4.1793, 4.1789])]
)
def test_surfaces_refitted_around_each_design_point(name, expected):
    # The reference values are for runs measured in standard normal scores.
    centre, indexes = np.zeros(3), []
    for _ in expected:
        runs = centre + np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
        surface = fit_surface(runs, STATES[name].margin_at(runs))
        assert surface.kind == "quadratic without cross terms"
        variables = dict.fromkeys("abc", Variable("normal", 1, 0))
        design = find_design_point(LimitState(variables, surface, np.eye(3), np.eye(3)))
        centre = design.point
        indexes.append(design.reliability_index)
    assert indexes == approx(expected, abs=6e-5)


def refusals_of(folder):
    return "\n".join(check(load_project(folder)).refusals)


def test_bad_limit_states_are_refused_by_name(tmp_path):
    def paired(name, pairs):
        return f'[components.{name}]\nlimit_state = "a - b + c"\ncorrelations = {pairs}\n'

    three = [(name, "lognormal", 1, 1) for name in "abc"]
    cases = {
        "typo": ("R - T", BAR),
        "syntax": ("R S", BAR),
        "constant": ("pi - 3", BAR),
        "undefined": ("sqrt(x1) + x2", STANDARD),
        "no_formula": (None, BAR),
        "twice": ("R", [BAR[0], BAR[0]]),
        "negative": ("R", [("R", "weibull", -3, 1)]),
    }
    folder = project_of(tmp_path, cases)
    pairs = {
        "unknown": [["a", "z", 0.5]],
        "repeated": [["a", "b", 0.5], ["b", "a", 0.1]],
        "unreachable": [["a", "b", -0.9]],
        "impossible": [["a", "b", 0.9], ["b", "c", 0.9], ["a", "c", -0.3]],
    }
    with (folder / "warranty.toml").open("a") as file:
        file.writelines(paired(name, given) for name, given in pairs.items())
    with (folder / "stress_strength.csv").open("a") as file:
        file.write(as_csv("", [(name, *each) for name in pairs for each in three]))
    found = refusals_of(folder)
    for message in (
        'components.typo.limit_state: "T" is none of its variables in stress_strength: R, S',
        'components.syntax.limit_state: has "S" at character 3',
        "components.constant.limit_state: names no variable",
        "components.undefined.limit_state: has no value for ",
        'row 11, column "variable": "no_formula" needs one stress and one strength',
        'row 13, column "variable": "twice" has "R" twice',
        'row 14, column "mean": a weibull variable\'s mean must be above 0',
        'components.unknown.correlations: "z" is none of its variables',
        'components.repeated.correlations: "b" and "a" must be two variables, paired only once',
        "cannot have -0.9: their distributions allow only -0.500 to 1.000",
        "components.impossible.correlations: they contradict each other",
    ):
        assert message in found


def test_a_variable_needs_one_whole_pair_of_parameters(tmp_path):
    rows = """
        component,variable,distribution,shape,scale,mean,sd
        a,stress,normal,1,,3,
        a,strength,normal,,3,,1
        b,stress,normal,,,3,0
        b,strength,weibull,2,-1,,
        c,stress,normal,,,,
    """
    with pytest.raises(RefusedInput) as refusal:
        analyse(write_project(tmp_path, stress_strength=rows))
    for row, column in enumerate(("scale", "mean", "sd", "scale", "shape"), 2):
        assert f'row {row}, column "{column}"' in str(refusal.value)
