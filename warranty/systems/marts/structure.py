"""A system's diagram, and what its structure tells: importance, overhaul and availability."""

from collections.abc import Iterator
from itertools import count

from warranty.settings.design import InService
from warranty.study.rows import Rows
from warranty.study.study import Study, basis_of
from warranty.systems.assembly import diagram_rows
from warranty.systems.bounds import bounded_in_service
from warranty.systems.diagram import Leaf, Node
from warranty.systems.importance import importance
from warranty.systems.service import repairable_components, replaced_components, system_availability
from warranty.systems.system import SeriesSystem, System


def add_structure(study: Study) -> None:
    if (system := study.system) is None:
        return
    if any(diagram_rows(study.product)):
        _add_node(system.diagram, None, count(1), study.rows)
    if not isinstance(system, SeriesSystem):
        _add_minimal_sets(system, study.rows)
    _add_importance(study, system)
    if state := study.product.settings.in_service:
        _add_in_service(study, system, state)
    _add_availability(study, system)


def _add_node(node: Node, parent: int | None, positions: Iterator[int], rows: Rows) -> None:
    position = next(positions)
    place = {"position": position, "parent_position": parent, "node": node.label}
    if isinstance(node, Leaf):
        leaf = {"component": node.component, "part": node.part, "copies": node.copies}
        rows.add("diagram", kind="leaf", **leaf, **place)
        return
    rows.add("diagram", kind=node.kind, k=node.k, **place)
    for start, end in node.links:
        rows.add("diagram_links", network=node.label, link_from=start, link_to=end)
    for child in node.children:
        _add_node(child, position, positions, rows)


def _add_minimal_sets(system: System, rows: Rows) -> None:
    for kind in ("tie", "cut"):
        if (found := system.minimal_sets(kind)) is None:
            message = f"The minimal {kind} sets are too many to list, or not defined."
            rows.notice("note", "minimal_sets", message)
            continue
        for number, labels in enumerate(found, 1):
            rows.add("minimal_sets", kind=kind, set_number=number, size=len(labels), element=labels)


def _add_importance(study: Study, system: System) -> None:
    bases = [
        basis_of([study.models[name] for name in element.components]) for element in system.elements
    ]
    for age in study.horizons:
        study.rows.add(
            "importance",
            component=[element.component for element in system.elements],
            age=age,
            extrapolated=age > study.observed_to(study.in_system),
            basis=bases,
            **vars(importance(system, age)),
        )


def _add_in_service(study: Study, system: System, state: InService) -> None:
    replaced, notices = replaced_components(study, system, state)
    model = bounded_in_service(study, system, state.age, replaced)
    lower, upper = model.band(study.ages, study.confidence)
    study.rows.add(
        "in_service_reliability",
        age=state.age,
        replaced=", ".join(replaced) or None,
        further_age=study.ages,
        reliability=model.reliability(study.ages),
        lower=lower,
        upper=upper,
        is_horizon=study.is_horizon,
        extrapolated=state.age + study.ages > study.observed_to(study.in_system),
        basis=basis_of(study.in_system),
    )
    study.rows.add_notices(notices)


def _add_availability(study: Study, system: System) -> None:
    repairable, notices = repairable_components(study)
    for each in repairable:
        study.rows.add(
            "availability",
            component=each.modelled.name,
            mean_life=each.mean_life,
            repair_time=each.repair_time,
            availability=each.availability,
            basis=each.modelled.basis,
        )
    if repairable:
        study.rows.add(
            "availability",
            availability=system_availability(study, system, repairable),
            basis=basis_of([each.modelled for each in repairable]),
        )
    study.rows.add_notices(notices)
