"""A system is never surer than its parts, yet fifty sound parts are not fifty failures."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import chi2

from benchmarks.system_bounds import coverage, pairs_in_series, results_of, survivors

# Of a Poisson mean at 95%, where none were seen.
MOST_FAILURES = chi2.ppf(0.975, 2) / 2


def at_horizon(marts, mart, column):
    return marts[mart][column][marts[mart]["age"] == 12]


def test_a_series_is_as_unsure_as_its_least_tested_part():
    marts = results_of([survivors(20), *[survivors(100_000)] * 29])
    expected = np.exp(-MOST_FAILURES / 20)
    assert at_horizon(marts, "component_reliability", "lower")[0] == approx(expected)
    assert at_horizon(marts, "system_reliability", "lower") == approx([expected], abs=0.002)
    costs = marts["warranty_costs"]
    *parts, product = costs["upper"][costs["warranty"] == 12]
    assert (parts[0], product) == approx((1 - expected, 1 - expected), abs=0.002)
    assert parts[1] == approx(MOST_FAILURES / 100_000, rel=0.02)


def test_fifty_sound_parts_are_bounded_as_fifty_sound_units_of_one_system_are():
    marts = results_of([survivors(1000)] * 50)
    hazard = -np.log(at_horizon(marts, "system_reliability", "lower"))
    assert hazard == approx([MOST_FAILURES / 1000], rel=0.02)


@pytest.mark.parametrize(("kind", "power"), [("parallel", 1), ("standby", 0.5)])
def test_redundant_parts_share_the_extra_failure(kind, power):
    # Of all hazards that would leave both samples sound with a chance of 2.5%, equal ones are
    # the worst. A cold spare halves the chance of two failures.
    tables = [survivors(200), survivors(200), *[survivors(1e7)] * 10]
    marts = results_of(tables, pairs_in_series(kind, 1))
    failing = 1 - at_horizon(marts, "system_reliability", "lower")
    assert failing == approx([power * (MOST_FAILURES / 2 / 200) ** 2], rel=0.04)


def test_a_system_in_service_is_no_surer():
    marts = results_of([survivors(20), survivors(100_000)], in_service={"age": 3})
    further = marts["in_service_reliability"]
    lower = further["lower"][further["further_age"] == 12]
    assert lower == approx([np.exp(-MOST_FAILURES / 20)], abs=0.002)


PART = st.tuples(
    st.sampled_from([8, 20, 300, 100_000]), st.integers(0, 7), st.sampled_from([0.5, 1, 3])
)


@settings(max_examples=25)
@given(st.lists(PART, min_size=2, max_size=7))
def test_no_series_is_surer_than_any_part_of_it(parts):
    tables = [survivors(units, np.linspace(2, 11, failures)) for units, failures, _ in parts]
    shapes = {f"{number:02}": {"fixed_shape": part[2]} for number, part in enumerate(parts)}
    marts = results_of(tables, components=shapes)
    ages = len(marts["system_reliability"]["age"])
    of_parts = marts["component_reliability"]["lower"].reshape(-1, ages)
    even, odd = marts["subsystem_reliability"]["lower"].reshape(2, ages)
    assert (even <= of_parts[0::2].min(axis=0) + 1e-9).all()
    assert (odd <= of_parts[1::2].min(axis=0) + 1e-9).all()
    assert (marts["system_reliability"]["lower"] <= np.minimum(even, odd) + 1e-9).all()
    *parts_claims, product_claims = marts["warranty_costs"]["upper"].reshape(len(parts) + 1, -1)
    assert (product_claims >= np.max(parts_claims, axis=0) - 1e-9).all()


def test_the_bound_holds_the_truth_of_a_little_tested_part():
    units = np.array([20, *[100_000] * 4])
    found = coverage(40, units, hazards=np.array([0.1, *[1e-6] * 4]))
    assert found["system"] >= 0.9
