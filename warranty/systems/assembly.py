"""Assemble a product's system from its diagram and its components' models."""

from collections.abc import Iterator

from warranty.errors import refusal_at
from warranty.notices import Notice
from warranty.study.product import InputRow, Product, own_rows
from warranty.study.study import ComponentModel
from warranty.systems.blocks import read_diagram, unused_cells
from warranty.systems.build import build_system
from warranty.systems.diagram import Block, Leaf, Node, count_copies, leaves
from warranty.systems.sampled import SAMPLES, SampledSystem
from warranty.systems.system import System
from warranty.words import listing


def diagram_rows(product: Product) -> tuple[list[InputRow], list[InputRow]]:
    """Return the product's blocks and its links."""
    return own_rows(product.inputs["blocks"]), own_rows(product.inputs["links"])


def system_of(
    product: Product, models: dict[str, ComponentModel]
) -> tuple[System | None, list[Notice]]:
    """Follow the diagram, if there is one. Whatever else stops the product joins it in series."""
    blocks, links = diagram_rows(product)
    drawn = read_diagram(blocks, links, models) if blocks or links else None
    drawn_copies = count_copies(leaves(drawn)) if drawn else {}
    left_out = [
        Leaf(name, copies=each.component.quantity)
        for name, each in models.items()
        if each.component.in_system and name not in drawn_copies
    ]
    if (diagram := _in_series(drawn, left_out)) is None:
        return None, []
    try:
        system = build_system({name: each.part for name, each in models.items()}, diagram)
    except ValueError as error:
        raise refusal_at((blocks or links)[0], None, f"the diagram is too large: {error}") from None

    notices = [*unused_cells(blocks), *_disagreements(drawn_copies, models)]
    if drawn and left_out:
        names = listing([leaf.component for leaf in left_out], 10)
        message = f"The diagram leaves out {names}, so they join it in series."
        notices.append(Notice("note", "not_in_diagram", message))
    if not drawn and product.inputs["fmea"]:
        message = "There is no block diagram, so the FMEA's parts are all taken to be in series."
        notices.append(Notice("warning", "no_diagram", message))
    if isinstance(system, SampledSystem):
        message = (
            f"The diagram has no exact evaluation, so {SAMPLES:,} systems were simulated. Shares"
            " under 0.1% are rough."
        )
        notices.append(Notice("note", "monte_carlo", message))
    return system, notices


def _in_series(drawn: Node | None, left_out: list[Leaf]) -> Node | None:
    if not left_out:
        return drawn
    members = (drawn, *left_out) if drawn else tuple(left_out)
    return Block("series", members, "whole product")


def _disagreements(
    drawn_copies: dict[str, int], models: dict[str, ComponentModel]
) -> Iterator[Notice]:
    """Say where the diagram and the components input differ."""
    for name, copies in sorted(drawn_copies.items()):
        component = models[name].component
        if copies != component.quantity and (component.from_claims or component.quantity > 1):
            message = (
                f"The diagram has {copies} of it, but its quantity is {component.quantity}. Each"
                f" gets 1/{component.quantity} of its hazard."
            )
            yield Notice("warning", "quantity", message, component=name)
        if not component.in_system:
            message = (
                "Its in_system is false, but the diagram holds it, so it counts in the system."
            )
            yield Notice("warning", "unused_column", message, component=name)
