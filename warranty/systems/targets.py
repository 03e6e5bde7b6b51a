"""Allocate a product's reliability target, by each method that applies to its system."""

from dataclasses import dataclass, replace

import numpy as np

from warranty.life.table import Floats
from warranty.notices import Notice, unused_setting
from warranty.settings.design import Allocation
from warranty.study.study import ComponentModel, Study
from warranty.systems.allocation import METHODS, allocate, classical
from warranty.systems.build import build_system
from warranty.systems.cheapest import Plan, cheapest, upgradable_leaves
from warranty.systems.diagram import Block, Node, in_series, leaves
from warranty.systems.system import System


@dataclass(frozen=True)
class Item:
    """A leaf or a block at the top of the diagram, which gets one share of the target."""

    node: Node
    members: list[ComponentModel]
    reliability: float
    modules: float
    criticality: float
    running_time: float


@dataclass(frozen=True)
class Shares:
    """What one method asks of each item."""

    method: str
    items: list[Item]
    allocated: Floats
    system_reliability: float

    @property
    def hazard_factors(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(self.allocated) / np.log([item.reliability for item in self.items])

    @property
    def rates(self) -> Floats:
        """The constant failure rate, by its own running time, that each item may have."""
        hazard = -np.log(np.maximum(self.allocated, 1e-300))
        return hazard / [item.running_time for item in self.items]


def share_target(
    study: Study, system: System, goal: Allocation
) -> tuple[list[Shares], list[Notice]]:
    """Share the target among the items at the top of the diagram; a nested block is one item."""
    root = system.diagram
    is_parallel = isinstance(root, Block) and root.kind == "parallel"
    nodes = list(root.children if isinstance(root, Block) and is_parallel else in_series(root))
    if _share_parts(nodes):
        message = (
            "The top items of the diagram share parts, so the target cannot be divided among them."
        )
        return [], [Notice("warning", "allocation", message)]
    items = [_item(study, node, goal.at) for node in nodes]
    now = [item.reliability for item in items]
    if is_parallel:
        allocated = classical(now, goal.target, parallel=True)
        shares = Shares("classical", items, allocated, float(1 - np.prod(1 - allocated)))
        why = "AGREE needs items in series at the top of the diagram"
        return [shares], _unused(study.in_system, ("modules", "criticality"), why)

    modules = [item.modules for item in items]
    criticality = np.array([item.criticality for item in items])
    found, notices = [], []
    for method in METHODS:
        try:
            allocated = allocate(now, goal.target, method, modules, criticality)
        except ValueError as error:
            notices.append(Notice("warning", "allocation", f"{error}."))
            continue
        # To AGREE, an item's failure stops the system only with the chance of its criticality.
        harmless = 1 - criticality * (1 - allocated) if method == "agree" else allocated
        found.append(Shares(method, items, allocated, float(np.prod(harmless))))
    return found, notices


def cheapest_plan(
    study: Study, system: System, goal: Allocation
) -> tuple[Plan | None, list[Notice]]:
    own = {each.name: each.component.settings for each in study.in_system}
    improvement = {name: cost for name in own if (cost := own[name].improvement_cost)}
    redundancy = {name: cost for name in own if (cost := own[name].redundancy_cost)}
    if not improvement and not redundancy:
        return None, []
    upgradable = {leaf.component for leaf in upgradable_leaves(system).values()}
    notices = _unused(
        [each for each in study.in_system if each.name not in upgradable],
        ("improvement_cost", "redundancy_cost"),
        "the cheapest plan leaves standby blocks alone",
    )
    plan = cheapest(system, goal.target, goal.at, improvement, redundancy)
    if plan is None:
        message = "The improvements that have a cost cannot reach the target."
        notices.append(Notice("warning", "allocation", message))
    elif not plan.is_optimal:
        message = "The cheapest plan comes from a greedy search, so a cheaper one may exist."
        notices.append(Notice("note", "allocation", message))
    return plan, notices


def _share_parts(nodes: list[Node]) -> bool:
    parts = [{leaf.part for leaf in leaves(node) if leaf.part} for node in nodes]
    return sum(map(len, parts)) > len(set().union(*parts))


def _item(study: Study, node: Node, age: float) -> Item:
    members = [study.models[leaf.component] for leaf in leaves(node)]
    settings = [each.component.settings for each in members]
    parts = {each.name: each.part for each in members}
    return Item(
        node,
        members,
        reliability=build_system(parts, node).reliability(age)[0],
        modules=sum(
            own.modules * leaf.copies for own, leaf in zip(settings, leaves(node), strict=True)
        ),
        criticality=max(own.criticality for own in settings),
        running_time=age * max(own.duty for own in settings),
    )


def unused_outside_system(study: Study) -> list[Notice]:
    inside = {each.name for each in study.in_system}
    outside = [each for each in study.models.values() if each.name not in inside]
    keys = ("modules", "criticality", "improvement_cost", "redundancy_cost")
    return _unused(outside, keys, "it is not in the system")


def _unused(components: list[ComponentModel], keys: tuple[str, ...], why: str) -> list[Notice]:
    notices = []
    for each in components:
        if given := [key for key in keys if key in each.component.settings.model_fields_set]:
            # Under this topic, `warranty allocate` prints it too.
            notices.append(replace(unused_setting(given, why, each.name), topic="allocation"))
    return notices
