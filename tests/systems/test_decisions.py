from itertools import product

import numpy as np
import pytest
from pytest import approx

from tests.partial_runs import example_with, statistics
from tests.projects import analyse, as_csv, copy_example, write_project
from warranty import Block, Leaf, Parametric, RefusedInput, allocate, build_system, cheapest
from warranty.systems.allocation import classical

STEERING = [0.75, 0.8, 0.87, 0.9, 0.95, 0.99]


def test_classical_raises_the_weakest():
    assert allocate(STEERING, 0.53, "classical") == approx([0.89963288, *STEERING[1:]])


def test_classical_moves_on_when_one_part_is_not_enough():
    assert allocate([0.7, 0.8, 0.95], 0.85, "classical") == approx([0.99, 0.85 / 0.99 / 0.95, 0.95])


def test_classical_in_parallel_raises_the_strongest():
    assert classical([0.5, 0.8], 0.95, parallel=True) == approx([0.5, 0.9])


def test_minimum_effort():
    assert allocate(STEERING, 0.53, "minimum-effort") == approx(
        [0.84835506, 0.84835506, *STEERING[2:]]
    )


def test_balanced():
    new = allocate(STEERING, 0.53, "balanced")
    assert np.log(new) / np.log(STEERING) == approx(np.full(6, 0.0063487827 / 0.0081679184))


def test_agree():
    new = allocate([0.5] * 5, 0.9, "agree", [35, 91, 88, 231, 88], [1, 1, 1, 1, 0.25])
    assert new == approx([0.99310527, 0.98217244, 0.98275507, 0.95536404, 0.93102027])
    with pytest.raises(ValueError, match="negative"):
        allocate([0.5], 0.5, "agree", 1, 0.1)


@pytest.mark.parametrize("method", ["classical", "minimum-effort", "balanced"])
def test_a_target_already_met_changes_nothing(method):
    assert allocate(STEERING, 0.4, method) == approx(STEERING)


def test_the_cheapest_plan_of_a_series_beats_every_other():
    hazards, improving, sparing = (
        {"a": 0.3, "b": 0.2, "c": 0.05},
        {"a": 10, "b": 4},
        {"b": 7, "c": 3},
    )
    system = build_system(
        {name: Parametric("exponential", 1, 1 / h) for name, h in hazards.items()}
    )
    costs = [
        10 * a + 4 * b + 7 * spare_b + 3 * spare_c
        for a, b, spare_b, spare_c in product(range(7), range(7), range(4), range(4))
        if np.exp(-0.3 / 2**a)
        * (1 - (-np.expm1(-0.2 / 2**b)) ** (1 + spare_b))
        * (1 - (-np.expm1(-0.05)) ** (1 + spare_c))
        >= 0.93
    ]
    plan = cheapest(system, 0.93, 1, improving, sparing)
    assert (plan.cost, plan.is_optimal) == (min(costs), True)
    assert plan.reliability >= 0.93
    assert cheapest(system, 0.93, 1, {"c": 1}, {}) is None


def test_a_plan_for_a_diagram_spends_where_it_tells():
    models = dict.fromkeys("abc", Parametric("exponential", 1, 10))
    system = build_system(
        models, Block("series", (Leaf("a"), Block("parallel", (Leaf("b"), Leaf("c")))))
    )
    plan = cheapest(system, 0.96, 1, dict.fromkeys("abc", 1), {})
    assert {name: each.halvings for name, each in plan.upgrades.items()} == {"a": 2}


def test_allocation_is_a_mart(tmp_path):
    models = as_csv(
        "component,distribution,scale",
        [(f"p{n}", "exponential", -100 / np.log(r)) for n, r in enumerate(STEERING)],
    )
    results = statistics(
        write_project(
            tmp_path,
            "[allocation]\ntarget = 0.53\nat = 100\n[components.p0]\nredundancy_cost = 5",
            models=models,
        )
    )
    reached = dict(results.tuples("select distinct method, system_allocated from marts.allocation"))
    assert reached == approx(
        dict.fromkeys(("classical", "minimum-effort", "balanced", "agree"), 0.53)
        | {"cheapest": 0.4418469 * 1.25}
    )


def test_what_if_by_hand(tmp_path):
    settings = """
        [analysis]
        warranty = 10
        [forecast]
        cost = 100
        [what_if.better]
        halve = ["a"]
        [what_if.spare]
        duplicate = ["B"]
    """
    results = analyse(
        write_project(
            tmp_path,
            settings,
            models="component,distribution,scale\na,exponential,50\nb,exponential,100",
        )
    )
    a, b = -np.expm1([-0.2, -0.1])
    assert results.tuples(
        "select reliability, claims_per_unit, cost_per_unit from marts.what_if order by scenario"
    ) == [
        approx((np.exp(-0.2), 2 * b, 200 * b)),
        approx(((1 - a) * (1 - b**2), a + 2 * b, 100 * (a + 2 * b))),
    ]


def test_removing_a_mode(tmp_path):
    def without_early_mode(component):
        scenario = {"remove_mode": {component: "early"}}
        return example_with("air-conditioner", what_if={"fixed": scenario})

    results = without_early_mode("condenser")
    # By 52 weeks the whole weak sub-population, 0.0402% of the units, has failed.
    assert results.value(
        "select 1 - reliability_before / reliability from marts.what_if where age = 52"
    ) == approx(0.000402, rel=0.002)
    with pytest.raises(RefusedInput, match="has one mode"):
        without_early_mode("fan")
    mistyped = '\n[what_if.fixed]\nremove_mode = { condensor = "early" }'
    with pytest.raises(RefusedInput, match='the nearest is "condenser"'):
        statistics(copy_example("air-conditioner", tmp_path, lambda text: text + mistyped))
