"""Every kind of outside evidence is held against the field."""

import numpy as np
import pytest
from pytest import approx

from tests.projects import analyse, as_csv, write_project
from warranty import LifeTable, Parametric
from warranty.evidence.field_check import field_check
from warranty.evidence.fmea import supported_occurrence
from warranty.life.model import AtOnce

FIRST_USE = 0.0368191351
LIVES = {
    "disproved": [(12, None, 100_000)],
    "allowed": [(12, None, 20)],
    "worn": [(12, None, 100_000), (5, 6, 1)],
    "together": [(12, None, 97), (0, 1, 3)],
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    pair = [("stress", "normal", 2, 28), ("strength", "normal", 1, 32)]
    lives = LIVES | {"sound": [(24, None, 100_000)]}
    return analyse(
        write_project(
            tmp_path_factory.mktemp("field-checks"),
            "[analysis]\nhorizons = [12]",
            life=as_csv(
                "component,age_from,age_to,count",
                [(name, *row) for name, rows in lives.items() for row in rows],
            ),
            stress_strength=as_csv(
                "component,variable,distribution,shape,scale",
                [(name, *variable) for name in LIVES for variable in pair],
            ),
            models="component,distribution,scale\nworn,exponential,1e6\ntogether,exponential,1e6",
            experts="component,t98,t50,t02\nsound,5,10,20",
        )
    )


def model_of(results, name):
    query = "select reliability, basis from marts.component_reliability"
    return results.tuples(f"{query} where age = 12 and component = ?", name)[0]


def checks_of(results, name):
    query = "select basis, predicted, is_contradicted, is_used from marts.model_checks"
    return results.tuples(f"{query} where component = ? order by basis", name)


def test_a_hundred_thousand_sound_units_disprove_failures_on_first_use(results):
    assert model_of(results, "disproved") == (1, "claims")
    hazard = -np.log1p(-FIRST_USE)
    assert checks_of(results, "disproved") == [("first use", approx(1e5 * hazard), True, False)]
    assert any("3,751 failures so far, and 0" in m for m in results.notices("model_contradicted"))


def test_twenty_sound_units_do_not(results):
    assert model_of(results, "allowed") == (approx(1 - FIRST_USE), "test")
    assert [check[2:] for check in checks_of(results, "allowed")] == [(False, True)]


def test_a_supplied_model_outlives_a_disproved_first_use(results):
    assert model_of(results, "worn") == (approx(np.exp(-12e-6)), "supplied")


def test_failures_on_first_use_do_not_count_against_a_supplied_model(results):
    assert model_of(results, "together") == (approx((1 - FIRST_USE) * np.exp(-12e-6)), "supplied")


def test_the_field_disproves_the_experts_wear_out(results):
    assert model_of(results, "sound") == (1, "claims")
    assert "and 0 were seen" in results.notices("opinion_conflict")[0]


def test_only_the_time_under_watch_counts():
    # 1,000 units are watched from age 90 to 100, and 10 of them fail at 95.
    table = LifeTable.from_rows([(100, None, 990, 90), (95, 95, 10, 90)])
    check = field_check(Parametric("exponential", 1, 1000), table)
    assert check.predicted == approx(9.95)
    assert not check.has_too_few
    assert field_check(AtOnce(0.5), table).predicted == approx(0)
    assert supported_occurrence(table, 1) == 4  # One in 1,000.
