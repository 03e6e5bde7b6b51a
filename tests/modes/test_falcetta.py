"""The air conditioner's condenser, against values recomputed from Falcetta (2000)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from tests.partial_runs import example_with, statistics
from tests.projects import copy_example, lives
from warranty import LifeTable
from warranty.modes.falcetta import _nearest, split_modes

EARLY, LATE = stats.weibull_min(1.133761, scale=28558.9), stats.weibull_min(5.446101, scale=263.235)


def split_at(age):
    return example_with("air-conditioner", components={"condenser": {"split_at": age}})


def groups(results):
    return results.tuples(
        "select failures, shape, scale from marts.mode_fits where method = 'falcetta' order by mode"
    )


def test_one_weibull(air_conditioner):
    fit = air_conditioner.row("from marts.component_fits where component = 'condenser'")
    assert (fit["status"], fit["units"], fit["failures"], fit["modes"]) == ("fitted", 94_042, 82, 2)
    assert (fit["shape"], fit["scale"], fit["log_likelihood"]) == approx(
        (1.494808, 5029.36, -960.1234), rel=1e-6
    )
    assert 0.005 < fit["modes_p_value"] < 0.05


def test_the_heuristics_steps(air_conditioner):
    assert [
        n for (n,) in air_conditioner.tuples("select failures from marts.mode_split_classes")
    ] == [0, 4, 14, 11, 10, 8, 3, 6]
    split = air_conditioner.tuples(
        "select failures_before, rate, share_before, early_total from marts.mode_splits"
    )
    assert split == [approx((56, 0.0701106, 0.93946, 60), rel=1e-5)]
    ages = dict(
        air_conditioner.tuples(
            "select kind, list(age order by age) from marts.mode_split_ages group by kind"
        )
    )
    assert ages == {
        "simulated": approx([41.40, 44.99, 49.78, 57.07], abs=0.005),
        "moved": [41, 45, 50, 57],
    }


def test_both_groups_and_the_joint_fit(air_conditioner):
    assert groups(air_conditioner) == [
        approx((60, 1.133761, 28558.9), rel=1e-6),
        approx((22, 5.446101, 263.235), rel=2e-6),
    ]
    joint = air_conditioner.tuples(
        "select fraction, shape, scale, log_likelihood from marts.mode_fits where method ="
        " 'joint' order by mode"
    )
    assert joint == [
        approx((0.000402, 3.198, 19.74, -953.677), rel=1e-3),
        approx((1, 2.363, 1195, -953.677), rel=1e-3),
    ]


def test_the_system_and_its_critical_components(air_conditioner):
    system = air_conditioner.tuples(
        "select age, reliability, extrapolated from marts.system_reliability where is_horizon"
    )
    assert system == [
        (52, approx(0.94258, abs=5e-6), False),
        (156, approx(0.68243, abs=5e-6), True),
    ]
    critical = air_conditioner.tuples(
        "select component from marts.component_reliability where is_horizon and rank = 1"
        " order by age"
    )
    assert critical == [("tubing",), ("fan",)]
    assembly = air_conditioner.value(
        "select reliability from marts.subsystem_reliability where age = 156"
    )
    assert assembly == approx(0.9769 * 0.9985 * 0.9992, abs=1e-6)


def test_exact_ages(tmp_path):
    results = statistics(
        copy_example(
            "air-conditioner",
            tmp_path,
            lambda text: text.replace("unit =", 'ages = "exact"\nunit ='),
        )
    )
    fit = results.tuples(
        "select shape, scale, log_likelihood from marts.component_fits where component ="
        " 'condenser'"
    )
    assert fit == [approx((1.507257, 4793.38, -958.8400), rel=1e-6)]
    assert groups(results) == [
        approx((60, 1.142186, 26945.0), rel=2e-6),
        approx((22, 5.558355, 254.197), rel=2e-6),
    ]


def test_the_automatic_split():
    results = split_at(None)
    assert results.value("select split_at from marts.mode_splits") == approx(25.99, abs=0.01)
    assert [failures for failures, _, _ in groups(results)] == [42, 40]


@pytest.mark.parametrize(
    ("rollup", "expected"),
    [
        ("split", EARLY.sf(156) * LATE.sf(156)),
        ("early-mode", EARLY.sf(156)),
        ("normalised-sum", 1 - (EARLY.cdf(156) + LATE.cdf(156)) / (EARLY.cdf(600) + LATE.cdf(600))),
    ],
)
def test_the_other_rollups(rollup, expected):
    results = example_with("air-conditioner", analysis={"rollup": rollup})
    row = results.row(
        "from marts.component_reliability where component = 'condenser' and age = 156"
    )
    assert row["reliability"] == approx(expected, abs=2e-6)
    assert row["lower"] < row["reliability"] < row["upper"]


def test_a_split_past_every_failure_is_ignored_aloud():
    results = split_at(400)
    assert "ignored" in results.notices("split_at")[0]
    assert results.value("select is_given from marts.mode_splits") is False


def test_a_weibull_early_mode_allows_for_truncation():
    early = stats.weibull_min(2.5, scale=10).ppf((np.arange(2000) + 0.5) / 2000)
    split = split_modes(lives([*early, *np.linspace(60, 90, 500)]), 12, early_mode="weibull")
    assert (split.early_mode.shape, split.early_mode.scale) == approx((2.5, 10), rel=0.01)
    assert split.early.failures == approx(2000, rel=0.01)


@given(
    st.lists(st.integers(0, 60), max_size=25),
    st.dictionaries(st.integers(1, 30), st.integers(0, 4), min_size=1),
)
def test_moving_by_counts_equals_moving_one_by_one(halves, counts):
    simulated, ages = np.sort(halves) / 2, np.array(sorted(counts), dtype=float)
    left = [age for age in ages for _ in range(counts[age])]
    for wanted in simulated[: len(left)]:
        left.remove(min(left, key=lambda age: (abs(age - wanted), age)))
    moved = _nearest(simulated, ages, np.array([counts[age] for age in ages], dtype=float))
    assert moved.tolist() == [counts[age] - left.count(age) for age in ages]


def test_ten_million_failures_split_as_counts():
    ages = np.arange(1.0, 41)
    table = LifeTable(ages - 0.5, ages + 0.5, np.full(40, 250_000.0))
    split = split_modes(table, 16)
    assert split.early.failures == split.early_total > split.failures_before
    assert split.early.units == split.late.units == approx(1e7)
