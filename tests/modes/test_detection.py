import numpy as np
import pytest

from benchmarks import studies
from warranty import LifeTable
from warranty.modes.detect import mode_tests
from warranty.simulation.truth import KINDS


def test_few_one_mode_components_are_called_two_mode():
    assert studies.two_mode_rate(400, KINDS[0], (30, 3000)) <= 0.08


@pytest.mark.parametrize("kind", KINDS[1:])
def test_clear_second_modes_are_found(kind):
    assert studies.two_mode_rate(100, kind, (200, 400)) >= 0.9


@pytest.mark.parametrize("kind", KINDS[1:])
def test_two_mode_intervals_cover(kind):
    assert 0.90 <= studies.fit_coverage(120, kind, (200, 3000))["reliability"] <= 0.99


@pytest.mark.parametrize("kind", KINDS)
def test_young_fleets_are_not_overstated_five_fold(kind):
    assert studies.young_fleet_overstatement(120, kind)["most"] < 5


def test_rounding_ages_to_exact_months_makes_no_mode():
    _, tables, _ = studies.fleets(40, KINDS[0], 36, 24, (5000, 30_000), seed=9)

    def as_exact(table):
        months = np.where(table.failed, np.ceil(table.age_to - 0.5), np.floor(table.age_from))
        return LifeTable(months, np.where(table.failed, np.maximum(months, 1), np.inf), table.count)

    assert (
        sum(test.finds_two_modes(0.05) for test in mode_tests([as_exact(each) for each in tables]))
        <= 3
    )
