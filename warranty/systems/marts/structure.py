"""The product's system, and what its structure tells: importance, overhaul and availability."""

from collections import Counter

from warranty.errors import refusal_at
from warranty.life.summary import mean_life
from warranty.study.product import Product, own_rows
from warranty.study.rows import Rows
from warranty.study.study import ComponentModel, Study, basis_of
from warranty.systems.build import build_system
from warranty.systems.diagram import Block, Leaf, Node, leaves
from warranty.systems.importance import importance
from warranty.systems.rows import read_diagram
from warranty.systems.sampled import SAMPLES, Sampled
from warranty.systems.system import Series, System
from warranty.words import listing


def system_of(product: Product, models: dict[str, ComponentModel], rows: Rows) -> System | None:
    """Follow the diagram, if there is one. Whatever else stops the product joins it in series."""
    blocks, links = own_rows(product.inputs["blocks"]), own_rows(product.inputs["links"])
    drawn = [read_diagram(blocks, links, models)] if blocks or links else []
    places = Counter(
        name
        for name, _ in {
            (leaf.component, leaf.part or n) for d in drawn for n, leaf in enumerate(leaves(d))
        }
    )
    others = [
        each for each in models.values() if each.component.in_system and each.name not in places
    ]
    members = (*drawn, *(Leaf(each.name, copies=each.component.quantity) for each in others))
    if not members:
        return None
    diagram = drawn[0] if drawn and not others else Block("series", members, "whole product")
    try:
        system = build_system({name: each.part for name, each in models.items()}, diagram)
    except ValueError as error:
        raise refusal_at((blocks or links)[0], None, f"the diagram is too large: {error}") from None

    if drawn and others:
        names = listing([each.name for each in others], 10)
        rows.notice(
            "note", "not_in_diagram", f"The diagram leaves out {names}, so they join it in series."
        )
    if not drawn and product.inputs["fmea"]:
        rows.notice(
            "warning",
            "no_diagram",
            "There is no block diagram, so the FMEA's parts are all taken to be in series.",
        )
    for name, count in sorted(places.items()):
        component = models[name].component
        if count != component.quantity and (component.from_claims or component.quantity > 1):
            message = (
                f"The diagram has {count} of it, but its quantity is {component.quantity}. Each"
                f" gets 1/{component.quantity} of its hazard."
            )
            rows.notice("warning", "quantity", message, name)
    if isinstance(system, Sampled):
        message = (
            f"The diagram has no exact evaluation, so {SAMPLES:,} systems were simulated. Shares"
            " under 0.1% are rough."
        )
        rows.notice("note", "monte_carlo", message)
    if drawn:
        _add_diagram(system, rows)
    return system


def _add_diagram(system: System, rows: Rows) -> None:
    numbers = iter(range(1, 10**9))

    def add(node: Node, parent: int | None) -> None:
        place = {
            "position": (number := next(numbers)),
            "parent_position": parent,
            "node": node.label,
        }
        if isinstance(node, Leaf):
            rows.add(
                "diagram",
                kind="leaf",
                component=node.component,
                part=node.part,
                copies=node.copies,
                **place,
            )
            return
        rows.add("diagram", kind=node.kind, k=node.k, **place)
        for start, end in node.links:
            rows.add("diagram_links", network=node.label, link_from=start, link_to=end)
        for child in node.children:
            add(child, number)

    add(system.diagram, None)
    for kind in ("tie", "cut") if not isinstance(system, Series) else ():
        if (found := system.minimal_sets(kind)) is None:
            rows.notice(
                "note",
                "minimal_sets",
                f"The minimal {kind} sets are too many to list, or not defined.",
            )
            continue
        for number, labels in enumerate(found, 1):
            rows.add("minimal_sets", kind=kind, set_number=number, size=len(labels), element=labels)


def add_structure(study: Study) -> None:
    if (system := study.system) is None:
        return
    components = [element.component for element in system.elements]
    bases = [
        basis_of([study.models[name] for name in element.components]) for element in system.elements
    ]
    oldest = study.observed_to(study.in_system)
    for age in study.horizons:
        found = vars(importance(system, age))
        study.rows.add(
            "importance",
            component=components,
            age=age,
            extrapolated=age > oldest,
            basis=bases,
            **found,
        )
    _add_in_service(study, system)
    _add_availability(study, system)


def _add_in_service(study: Study, system: System) -> None:
    if (state := study.product.settings.in_service) is None:
        return
    replaced = sorted(each.name for name in state.replaced if (each := study.named(name)))
    model = system.in_service(state.age, replaced)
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


def _add_availability(study: Study, system: System) -> None:
    members = study.in_system
    repaired = [each for each in members if each.component.settings.repair_time is not None]
    if not repaired:
        return
    available = {each.name: 1.0 for each in members}
    for each in repaired:
        life, repair = mean_life(each.part), each.component.settings.repair_time or 0
        available[each.name] = 1 - repair / (life + repair)
        study.rows.add(
            "availability",
            component=each.name,
            mean_life=life,
            repair_time=repair,
            availability=available[each.name],
            basis=each.basis,
        )
    study.rows.add(
        "availability", availability=system.availability(available), basis=basis_of(repaired)
    )
    if len(repaired) < len(members):
        message = (
            f"{len(members) - len(repaired)} components have no repair_time; availability takes"
            " their repairs as instant."
        )
        study.rows.notice("note", "availability", message)
