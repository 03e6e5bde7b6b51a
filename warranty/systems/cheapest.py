"""The cheapest way to a reliability target, by halving failures and adding parallel spares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from warranty.life.model import AtOnce, LifeModel
from warranty.systems.diagram import Leaf
from warranty.systems.system import Element, Series, System

MAX_HALVINGS, MAX_SPARES = 10, 4
_MAX_PLANS = 20_000


@dataclass(frozen=True)
class Upgrade:
    halvings: int = 0
    spares: int = 0  # In parallel with each copy.
    cost: float = 0.0

    def failing(self, hazard: float) -> float:
        """Return one copy's chance of failing once upgraded, from its cumulative hazard now."""
        return float((-np.expm1(-hazard / 2**self.halvings)) ** (1 + self.spares))


@dataclass(frozen=True)
class Plan:
    upgrades: dict[str, Upgrade]
    reliability: float
    # The search is exhaustive for a series, and greedy for any other diagram.
    is_optimal: bool

    @property
    def cost(self) -> float:
        return sum(upgrade.cost for upgrade in self.upgrades.values())


def cheapest(
    system: System,
    target: float,
    age: float,
    improvement_cost: Mapping[str, float],
    redundancy_cost: Mapping[str, float],
) -> Plan | None:
    """Return the cheapest plan, or None if the priced upgrades cannot reach the target.

    `improvement_cost` is that of each halving of a component's hazard, and `redundancy_cost`
    that of one spare. Parts of a standby block are left as they are.
    """
    hazards = dict(zip(system.elements, system.hazards(np.array([float(age)]))[:, 0], strict=True))
    copies: dict[str, int] = {}
    for element in system.elements:
        if isinstance(leaf := element.node, Leaf) and leaf.component in {
            *improvement_cost,
            *redundancy_cost,
        }:
            copies[leaf.component] = copies.get(leaf.component, 0) + leaf.copies
    options = {
        name: [
            Upgrade(
                h, s, h * improvement_cost.get(name, 0) + s * count * redundancy_cost.get(name, 0)
            )
            for h, s in product(
                range(1 + MAX_HALVINGS * (name in improvement_cost)),
                range(1 + MAX_SPARES * (name in redundancy_cost)),
            )
        ]
        for name, count in copies.items()
    }

    def upgraded(element: Element, plan: Mapping[str, Upgrade]) -> LifeModel:
        leaf = element.node
        if not isinstance(leaf, Leaf) or leaf.component not in plan:
            return AtOnce(-np.expm1(-hazards[element]))
        return AtOnce(
            1 - (1 - plan[leaf.component].failing(hazards[element] / leaf.copies)) ** leaf.copies
        )

    def reliability(plan: Mapping[str, Upgrade]) -> float:
        return float(system.with_models(lambda each: upgraded(each, plan)).reliability(1)[0])

    if reliability({name: some[-1] for name, some in options.items()}) < target:
        return None
    if isinstance(system, Series):

        def hazard(name: str | None, plan: Mapping[str, Upgrade]) -> float:
            own = (
                e
                for e in system.elements
                if (e.component if e.component in options else None) == name
            )
            return sum(upgraded(each, plan).cumulative_hazard(np.ones(1))[0] for each in own)

        effects = {
            name: [hazard(name, {name: each}) for each in some] for name, some in options.items()
        }
        plan, is_optimal = _on_the_frontier(options, effects, -np.log(target) - hazard(None, {}))
    else:
        plan, is_optimal = _greedily(options, reliability, target), False
    return Plan(
        {name: each for name, each in plan.items() if each.cost}, reliability(plan), is_optimal
    )


def _on_the_frontier(
    options: dict[str, list[Upgrade]], hazards: dict[str, list[float]], allowed: float
) -> tuple[dict[str, Upgrade], bool]:
    """Add one component at a time, keeping the plans that nothing cheaper matches."""
    cost, hazard, steps, is_optimal = np.zeros(1), np.zeros(1), [], True
    for name, some in options.items():
        cost = np.add.outer(cost, [each.cost for each in some]).ravel()
        hazard = np.add.outer(hazard, hazards[name]).ravel()
        order = np.lexsort((hazard, cost))
        best_before = np.minimum.accumulate(
            np.append(allowed * (1 + 1e-9) + 1e-300, hazard[order])
        )[:-1]
        kept = order[hazard[order] < best_before]
        if len(kept) > _MAX_PLANS:
            kept, is_optimal = kept[np.linspace(0, len(kept) - 1, _MAX_PLANS).astype(int)], False
        cost, hazard = cost[kept], hazard[kept]
        steps.append(kept)
    plan, chosen = {}, 0
    for (name, some), kept in zip(reversed(options.items()), reversed(steps), strict=True):
        chosen, option = divmod(int(kept[chosen]), len(some))
        plan[name] = some[option]
    return plan, is_optimal


def _greedily(
    options: dict[str, list[Upgrade]],
    reliability: Callable[[Mapping[str, Upgrade]], float],
    target: float,
) -> dict[str, Upgrade]:
    """Buy the best gain for the money until the target is met, then give back what is spare."""
    plan = dict.fromkeys(options, Upgrade())
    while (now := reliability(plan)) < target:
        steps = [
            (name, each)
            for name, some in options.items()
            for each in some
            if sorted((each.halvings - plan[name].halvings, each.spares - plan[name].spares))
            == [0, 1]
        ]
        name, plan[name] = max(
            steps,
            key=lambda step: (
                (min(reliability(plan | dict([step])), target) - now)
                / (step[1].cost - plan[step[0]].cost)
            ),
        )
    for name in sorted(plan, key=lambda name: -plan[name].cost):
        by_cost = sorted(options[name], key=lambda each: each.cost)
        plan[name] = next(each for each in by_cost if reliability(plan | {name: each}) >= target)
    return plan
