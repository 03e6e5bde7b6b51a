"""The cheapest way to a reliability target, by halving failures and adding parallel spares."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from warranty.life.model import AtOnce, LifeModel
from warranty.systems.diagram import Leaf
from warranty.systems.system import Element, SeriesSystem, System

MAX_HALVINGS, MAX_SPARES = 10, 4
_MAX_PLANS = 20_000


@dataclass(frozen=True)
class Upgrade:
    halvings: int = 0
    spares: int = 0  # In parallel with each copy.
    cost: float = 0.0

    def reliability(self, hazard: float, copies: int) -> float:
        """Return that of upgraded copies in series, from one copy's cumulative hazard now."""
        one_fails = -np.expm1(-hazard / 2**self.halvings)
        return float((1 - one_fails ** (1 + self.spares)) ** copies)

    def is_one_step_past(self, other: "Upgrade") -> bool:
        return (self.halvings - other.halvings, self.spares - other.spares) in ((1, 0), (0, 1))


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
    upgradable = upgradable_leaves(system)
    copies: Counter[str] = Counter()
    for leaf in upgradable.values():
        copies[leaf.component] += leaf.copies
    options = {
        name: _options(improvement_cost.get(name), redundancy_cost.get(name), copies[name])
        for name in copies
    }

    def reliability_of(element: Element, upgrade: Upgrade) -> float:
        leaf = upgradable[element]
        return upgrade.reliability(hazards[element] / leaf.copies, leaf.copies)

    def reliability(plan: Mapping[str, Upgrade]) -> float:
        def model_of(element: Element) -> LifeModel:
            # Lives add up in a standby block, so its whole curve matters. For any other element
            # only the chance of having failed by this age does.
            if element not in upgradable:
                return element.model
            return AtOnce(1 - reliability_of(element, plan[upgradable[element].component]))

        return float(system.with_models(model_of).reliability(age)[0])

    if reliability({name: upgrades[-1] for name, upgrades in options.items()}) < target:
        return None
    if isinstance(system, SeriesSystem):
        hazards_after = {name: np.zeros(len(upgrades)) for name, upgrades in options.items()}
        for element, leaf in upgradable.items():
            after = [reliability_of(element, upgrade) for upgrade in options[leaf.component]]
            hazards_after[leaf.component] -= np.log(np.maximum(after, 1e-300))
        plan, is_optimal = _on_the_frontier(options, hazards_after, -np.log(target))
    else:
        plan, is_optimal = _greedily(options, reliability, target), False
    bought = {name: upgrade for name, upgrade in plan.items() if upgrade != Upgrade()}
    return Plan(bought, reliability(plan), is_optimal)


def upgradable_leaves(system: System) -> dict[Element, Leaf]:
    in_standby = system.standby_elements()
    return {
        element: element.node
        for element in system.elements
        if isinstance(element.node, Leaf) and element not in in_standby
    }


def _options(halving_cost: float | None, spare_cost: float | None, copies: int) -> list[Upgrade]:
    """Return every upgrade of one component, from none to the greatest."""
    most_halvings = 0 if halving_cost is None else MAX_HALVINGS
    most_spares = 0 if spare_cost is None else MAX_SPARES
    return [
        Upgrade(
            halvings, spares, halvings * (halving_cost or 0) + spares * copies * (spare_cost or 0)
        )
        for halvings in range(most_halvings + 1)
        for spares in range(most_spares + 1)
    ]


def _on_the_frontier(
    options: dict[str, list[Upgrade]], hazards: Mapping[str, np.ndarray], allowed_hazard: float
) -> tuple[dict[str, Upgrade], bool]:
    """Add one component at a time, keeping the plans that nothing cheaper matches.

    Returns the cheapest within the allowed hazard, and whether no plan had to be passed over.
    """
    just_too_much = np.nextafter(allowed_hazard * (1 + 1e-9), np.inf)
    cost, hazard, is_optimal = np.zeros(1), np.zeros(1), True
    kept_by_component = {}
    for name, upgrades in options.items():
        cost = np.add.outer(cost, [upgrade.cost for upgrade in upgrades]).ravel()
        hazard = np.add.outer(hazard, hazards[name]).ravel()
        by_cost = np.lexsort((hazard, cost))
        best_of_cheaper = np.minimum.accumulate(np.append(just_too_much, hazard[by_cost]))[:-1]
        kept = by_cost[hazard[by_cost] < best_of_cheaper]
        if len(kept) > _MAX_PLANS:
            kept = kept[np.linspace(0, len(kept) - 1, _MAX_PLANS).astype(int)]
            is_optimal = False
        cost, hazard = cost[kept], hazard[kept]
        kept_by_component[name] = kept
    # Walk back from the cheapest. Each index names an earlier plan, and the option added to it.
    plan, chosen = {}, 0
    for name, upgrades in reversed(options.items()):
        chosen, option = divmod(int(kept_by_component[name][chosen]), len(upgrades))
        plan[name] = upgrades[option]
    return plan, is_optimal


def _greedily(
    options: dict[str, list[Upgrade]],
    reliability: Callable[[Mapping[str, Upgrade]], float],
    target: float,
) -> dict[str, Upgrade]:
    """Buy the best gain for the money until the target is met, then give back what is spare."""
    plan = dict.fromkeys(options, Upgrade())
    while (now := reliability(plan)) < target:
        gain_for_money = {}
        for name, upgrades in options.items():
            for upgrade in upgrades:
                if upgrade.is_one_step_past(plan[name]):
                    gain = min(reliability(plan | {name: upgrade}), target) - now
                    gain_for_money[name, upgrade] = gain / (upgrade.cost - plan[name].cost)
        name, upgrade = max(gain_for_money, key=lambda step: gain_for_money[step])
        plan[name] = upgrade
    for name in sorted(plan, key=lambda name: -plan[name].cost):
        if plan[name] != Upgrade():
            by_cost = sorted(options[name], key=lambda upgrade: upgrade.cost)
            plan[name] = next(
                upgrade for upgrade in by_cost if reliability(plan | {name: upgrade}) >= target
            )
    return plan
