"""What each method asks of each part, for the system to meet a target, as mart rows."""

from typing import Any

import numpy as np

from warranty.study.study import Study, basis_of
from warranty.systems.cheapest import Plan
from warranty.systems.diagram import Leaf
from warranty.systems.targets import Shares, cheapest_plan, share_target, unused_outside_system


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
    by_method, share_notices = share_target(study, system, goal)
    for shares in by_method:
        _add_shares(study, shares, common)
    plan, plan_notices = cheapest_plan(study, system, goal)
    if plan:
        _add_plan(study, plan, goal.at, common)
    study.rows.add_notices([*share_notices, *plan_notices, *unused_outside_system(study)])


def _add_shares(study: Study, shares: Shares, common: dict[str, Any]) -> None:
    nodes = [item.node for item in shares.items]
    study.rows.add(
        "allocation",
        method=shares.method,
        item=[node.label for node in nodes],
        component=[node.component if isinstance(node, Leaf) else None for node in nodes],
        reliability=[item.reliability for item in shares.items],
        allocated=shares.allocated,
        hazard_factor=shares.hazard_factors,
        allocated_rate=shares.rates,
        system_allocated=shares.system_reliability,
        basis=[basis_of(item.members) for item in shares.items],
        **common,
    )


def _add_plan(study: Study, plan: Plan, age: float, common: dict[str, Any]) -> None:
    for name, upgrade in sorted(plan.upgrades.items()):
        each = study.models[name]
        hazard_of_copy = each.part.cumulative_hazard(np.array([age]))[0]
        study.rows.add(
            "allocation",
            method="cheapest",
            item=name,
            component=name,
            reliability=each.model.reliability(age)[0],
            allocated=upgrade.reliability(hazard_of_copy, each.component.quantity),
            hazard_factor=0.5**upgrade.halvings,
            system_allocated=plan.reliability,
            basis=each.basis,
            **vars(upgrade),
            **common,
        )
