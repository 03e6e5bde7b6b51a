"""Allocate a reliability target, by each method that applies to the system."""

from collections.abc import Iterator

import numpy as np

from warranty.life.table import Floats
from warranty.settings.design import Allocation
from warranty.study.study import Study, basis_of
from warranty.systems.allocation import METHODS, allocate, classical
from warranty.systems.build import build_system
from warranty.systems.cheapest import cheapest
from warranty.systems.diagram import Block, Leaf, Node, leaves
from warranty.systems.system import System


def add_allocation(study: Study) -> None:
    goal, system = study.product.settings.allocation, study.system
    if goal is None or system is None or not study.product.is_named(goal.product):
        return
    common = {
        "age": goal.at,
        "target": goal.target,
        "system_now": system.reliability(goal.at)[0],
        "extrapolated": goal.at > study.observed_to(study.in_system),
    }
    _add_shares(study, system, goal, common)
    _add_cheapest(study, system, goal, common)


def _in_series(node: Node) -> Iterator[Node]:
    if isinstance(node, Block) and node.kind == "series":
        for child in node.children:
            yield from _in_series(child)
    else:
        yield node


def _add_shares(study: Study, system: System, goal: Allocation, common: dict[str, float]) -> None:
    """Share the target among the items in series at the top; a nested block is one item."""
    root, parts = system.diagram, {name: each.part for name, each in study.models.items()}
    is_parallel = isinstance(root, Block) and root.kind == "parallel"
    items = list(root.children if isinstance(root, Block) and is_parallel else _in_series(root))
    now = np.array([build_system(parts, item).reliability(goal.at)[0] for item in items])

    def whole(reliability: Floats) -> float:
        return float(1 - np.prod(1 - reliability) if is_parallel else np.prod(reliability))

    shared = [{leaf.part for leaf in leaves(item)} - {None} for item in items]
    if sum(map(len, shared)) > len(set().union(*shared)):
        message = (
            "The top items of the diagram share parts, so the target cannot be divided among them."
        )
        study.rows.notice("warning", "allocation", message)
        return
    members = [[study.models[leaf.component] for leaf in leaves(item)] for item in items]
    own = [[each.component.settings for each in some] for some in members]
    criticality = np.array([max(each.criticality for each in some) for some in own])
    modules = [
        sum(s.modules * leaf.copies for s, leaf in zip(some, leaves(item), strict=True))
        for some, item in zip(own, items, strict=True)
    ]
    running = goal.at * np.array([max(each.duty for each in some) for some in own])
    methods = {"classical": classical(now, goal.target, parallel=True)} if is_parallel else {}
    for method in () if is_parallel else METHODS:
        try:
            methods[method] = allocate(now, goal.target, method, modules, criticality)
        except ValueError as error:
            study.rows.notice("warning", "allocation", f"{error}.")
    for method, new in methods.items():
        with np.errstate(divide="ignore", invalid="ignore"):
            factor = np.log(new) / np.log(now)
        study.rows.add(
            "allocation",
            method=method,
            item=[item.label for item in items],
            component=[item.component if isinstance(item, Leaf) else None for item in items],
            reliability=now,
            allocated=new,
            hazard_factor=factor,
            allocated_rate=-np.log(np.maximum(new, 1e-300)) / running,
            system_allocated=whole(1 - criticality * (1 - new) if method == "agree" else new),
            basis=[basis_of(some) for some in members],
            **common,
        )


def _add_cheapest(study: Study, system: System, goal: Allocation, common: dict[str, float]) -> None:
    improvement, redundancy = (
        {
            each.name: cost
            for each in study.in_system
            if (cost := getattr(each.component.settings, key))
        }
        for key in ("improvement_cost", "redundancy_cost")
    )
    if not improvement and not redundancy:
        return
    if (plan := cheapest(system, goal.target, goal.at, improvement, redundancy)) is None:
        study.rows.notice(
            "warning", "allocation", "The improvements that have a cost cannot reach the target."
        )
        return
    if not plan.is_optimal:
        study.rows.notice(
            "note",
            "allocation",
            "The cheapest plan comes from a greedy search, so a cheaper one may exist.",
        )
    for name, upgrade in sorted(plan.upgrades.items()):
        each = study.models[name]
        hazard = each.part.cumulative_hazard(np.array([goal.at]))[0]
        study.rows.add(
            "allocation",
            method="cheapest",
            item=name,
            component=name,
            reliability=np.exp(-hazard * each.component.quantity),
            allocated=(1 - upgrade.failing(hazard)) ** each.component.quantity,
            hazard_factor=0.5**upgrade.halvings,
            system_allocated=plan.reliability,
            basis=each.basis,
            **vars(upgrade),
            **common,
        )
