"""Ready life tables with an age and a state, or with late entry."""

import numpy as np
import pytest
from pytest import approx

from tests.projects import analyse, as_csv, write_project
from warranty import RefusedInput

FAILED = (2, 5, 11, 23, 29, 37, 43, 59, 75)
RUNNING = (3, 7, 13, 17, 19, 31, 41, 47, 53, 61, 69)
FITS = "select failures, shape, scale from marts.component_fits where component = ?"
# As lifelines gives them.
EXPECTED = {"failures": 9, "shape": 1.2280, "scale": 65.376}


def marked(header, component, failed, running):
    rows = [(component, age, failed) for age in FAILED]
    return as_csv(header, rows + [(component, age, running) for age in RUNNING])


def weak_subpopulation(component):
    """The expected failures from age 3 on, where 60% of 30,000 units have a Weibull(2, 10) life."""
    ages = np.arange(3, 21)
    working = 30_000 * (0.4 + 0.6 * np.exp(-((ages / 10) ** 2)))
    rows = [(component, 3, age, age + 1, round(n)) for age, n in enumerate(-np.diff(working), 3)]
    rows.append((component, 3, 20, None, round(working[-1])))
    return as_csv("component,entry,age_from,age_to,count", rows)


def project_of(folder, settings, files):
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text + "\n")
    (folder / "warranty.toml").write_text(f'{settings}\n[inputs]\nlife = "*.csv"\n')
    return folder


@pytest.fixture(scope="module")
def unmapped(tmp_path_factory):
    both_ages = [("ages", age, age, int(age in RUNNING)) for age in FAILED + RUNNING]
    files = {
        "letters": marked("Component,Time to State,State (F or S)", "letters", "F", "S"),
        "event": marked("component,time,event", "event", 1, 0),
        "censored": marked("component,hours,Censored", "censored", "FALSE", "TRUE"),
        "status": marked("component,age,status", "status", 1, 0),
        "ages": as_csv("component,age_from,age_to,censored", both_ages),
        "places": "component,age_from,age_to,state,age\nplaces,4,4,Ohio,40",
        "late": weak_subpopulation("late"),
    }
    return analyse(project_of(tmp_path_factory.mktemp("unmapped"), "", files))


@pytest.mark.parametrize("component", ["letters", "event", "censored", "status"])
def test_times_marked_failed_or_running(unmapped, component):
    assert unmapped.row(FITS, component) == approx(EXPECTED, rel=1e-4)


def test_ones_and_zeros_are_doubted_under_a_header_that_does_not_explain_them(unmapped):
    (message,) = unmapped.tuples(
        "select message from marts.notices where topic = 'life_state' and level = 'warning'"
    )
    assert 'status.csv, column "status", 1, true and yes were read as failed' in message[0]


def test_a_likely_column_beside_the_two_ages_is_warned_of_and_not_read(unmapped):
    state, entry = sorted(unmapped.notices("column_not_mapped"))

    assert 'state = "censored"' in state
    assert 'entry = "entry"' in entry
    assert unmapped.row(FITS, "ages")["failures"] == 20
    assert unmapped.value("select max(entry) from marts.life_table") == 0


def test_mapped_entry_and_state(tmp_path):
    settings = """
        [analysis]
        horizons = [10, 20]
        [columns.life]
        entry = "entry"
        state = "censored"
    """
    both_ages = [("ages", age, age, int(age in RUNNING)) for age in FAILED + RUNNING]
    files = {
        "ages": as_csv("component,age_from,age_to,censored", both_ages),
        "late": weak_subpopulation("late"),
    }

    results = analyse(project_of(tmp_path, settings, files))

    assert results.row(FITS, "ages") == approx(EXPECTED, rel=1e-4)
    late = "from marts.{} where component = 'late'"
    assert results.tuples("select distinct entry " + late.format("life_table")) == [(3,)]
    assert results.value("select modes " + late.format("component_fits")) == 1
    # By hand: 0.4 + 0.6 exp(-1) and 0.4 + 0.6 exp(-4).
    curve = "select reliability " + late.format("component_reliability") + " and age = ?"
    assert [results.value(curve, age) for age in (10, 20)] == approx([0.6207, 0.4110], abs=1e-3)
    # The empirical curve starts at the entry, and so does the model's beside it.
    gap = "select max(abs(fitted - reliability)) " + late.format("survival_curves")
    assert results.value(gap) < 1e-3
    assert "at ages 0 to 3" in results.notices("unwatched_ages")[0]


def test_rows_that_contradict_themselves_are_refused(tmp_path):
    settings = '[columns.life]\nentry = "entry"\nstate = "state"'
    life = """
        component,entry,age_from,age_to,state
        pump,6,5,,S
        pump,0,5,5,lost
        pump,0,2,5,S
        pump,3,2,5,F
    """
    with pytest.raises(RefusedInput) as refusal:
        analyse(write_project(tmp_path, settings, life=life))

    assert 'row 2, column "entry": "6" is not before' in str(refusal.value)
    assert 'row 3, column "state": "lost" is not F or failed' in str(refusal.value)
    assert 'row 4, column "age_to": differs from age_from' in str(refusal.value)
    assert "row 5" not in str(refusal.value)
