"""A table of runs stands in for a formula. The beam's values are Chaves Neto's, recomputed."""

from itertools import product

import pytest
from pytest import approx

from tests.evidence.test_limit_states import BAR, BEAM, methods_of, project_of, refusals_of, warned
from tests.projects import analyse, as_csv

HEADER = "Run,component,Y,W,M,R,S,margin,notes"


def beam_runs(name, *levels):
    return [(name, y, w, m, None, None, y * w - m, "") for y, w, m in product(*levels)]


def bar_runs(name, *runs):
    return [(name, None, None, None, r, s, margin, "by hand") for r, s, margin in runs]


def numbered(rows):
    return as_csv(HEADER, [(number, *row) for number, row in enumerate(rows, 1)])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    rows = [
        *beam_runs("around", (25, 35, 45), (45, 50, 55), (900, 1200, 1500)),
        *beam_runs("far", (35, 40, 45), (47, 50, 53), (800, 1000, 1200)),
        *bar_runs("plane", (30, 30, 0), (34, 30, 4), (30, 34, -4)),
        *bar_runs("noisy", (28, 26, 4), (36, 26, 8), (28, 34, -8), (36, 34, 4)),
    ]
    cases = {"around": BEAM, "far": BEAM, "plane": BAR, "noisy": BAR}
    cases = {name: (None, variables) for name, variables in cases.items()}
    return analyse(project_of(tmp_path_factory.mktemp("runs"), cases, runs=numbered(rows)))


def test_the_richest_surface_stands_in_for_the_formula(results):
    beam, bar = methods_of(results, "around"), methods_of(results, "plane")
    assert beam["form"]["margin"] == "A full quadratic through 27 runs"
    assert beam["form"]["reliability_index"] == approx(3.049073)
    assert beam["simulation"]["probability"] == approx(1.176882e-3, rel=0.03)
    assert bar["form"]["margin"] == "A plane through 3 runs"
    assert bar["form"]["reliability_index"] == approx(1.788854)
    assert warned(results, "unused_column") == set()


def test_a_design_point_outside_the_runs_is_the_next_run(results):
    assert warned(results, "outside_runs") == {"far"}
    assert "next run at Y = 28.5504, W = 48.3083, M = 1379.22" in results.notices("outside_runs")[0]


def test_a_surface_that_misses_its_runs_is_doubted(results):
    assert warned(results, "poor_surface") == {"noisy"}


def test_runs_that_give_no_surface_are_refused(tmp_path):
    rows = [
        *bar_runs("few", (30, 30, 0), (34, 34, 0), (36, 36, 0)),
        *bar_runs("gap", (30, 30, 0), (34, None, 4), (30, 34, -4)),
        *bar_runs("both", (30, 30, 0), (34, 30, 4), (30, 34, -4)),
        *bar_runs("stranger", (30, 30, 0)),
    ]
    cases = {"few": (None, BAR), "gap": (None, BAR), "both": ("R - S", BAR)}
    found = refusals_of(project_of(tmp_path, cases, runs=numbered(rows)))
    for message in (
        'runs.csv, row 2: the runs of "few" give no surface: even a plane needs 3 runs',
        'runs.csv, row 6, column "S": is empty',
        "components.both.limit_state: it has runs too",
        'runs.csv, row 11, column "component": "stranger" has runs, but no variables',
    ):
        assert message in found


def test_a_cell_that_is_no_number_is_refused_by_its_column(tmp_path):
    rows = bar_runs("bar", (30, 30, 0), (34, "3O", 4), (30, 34, -4))
    found = refusals_of(project_of(tmp_path, {"bar": (None, BAR)}, runs=numbered(rows)))
    assert 'runs.csv, row 3, column "S": "3O" is not a number' in found
