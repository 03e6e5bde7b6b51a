"""A standby block stays one in every answer, whether it is evaluated exactly or simulated."""

import numpy as np
from pytest import approx

from warranty import Block, Leaf, Parametric, build_system, cheapest
from warranty.systems.sampled import SampledSystem

# The part "p" stands in the standby block and beside it, which forces a simulation. Whenever it
# works so does the block, so the system is just the block in series with "c".
STANDBY = Block("standby", (Leaf("a", part="p"), Leaf("b")))
SHARED = Block("series", (Block("parallel", (STANDBY, Leaf("a", part="p"))), Leaf("c")))
UNIT = Parametric("exponential", 1, 1)


def test_the_cheapest_plan_adds_up_a_simulated_standby_block_s_lives():
    system = build_system({"a": UNIT, "b": UNIT, "c": Parametric("exponential", 1, 2.5)}, SHARED)
    assert isinstance(system, SampledSystem)
    # The block works at age 1 with 2 / e = 0.736. In parallel it would have only 0.600.
    plan = cheapest(system, 0.65, 1, dict.fromkeys("abc", 1), {})
    assert {name: each.halvings for name, each in plan.upgrades.items()} == {"c": 2}
    assert plan.reliability == approx(2 / np.e * np.exp(-0.1), abs=0.005)
    assert cheapest(system, 0.48, 1, dict.fromkeys("abc", 1), {}).cost == 0


def test_an_overhaul_leaves_a_simulated_cold_spare_new():
    # "b" lasts almost exactly 1, and "a" has no memory. An aged "b" would have 0.1 left.
    models = {"a": UNIT, "b": Parametric("normal", 0.01, 1), "c": Parametric("exponential", 1, 1e9)}
    overhauled = build_system(models, SHARED).in_service(0.9, ["c"])
    assert overhauled.reliability([0.8, 1.5]) == approx([1, np.exp(-0.5)], abs=0.005)


def test_availability_keeps_the_structure_within_a_standby_block():
    strings = (Block("series", (Leaf("a"), Leaf("b"))), Leaf("c"))
    system = build_system(dict.fromkeys("abc", UNIT), Block("standby", strings))
    assert system.availability(dict.fromkeys("abc", 0.9)) == approx(1 - (1 - 0.81) * 0.1)
