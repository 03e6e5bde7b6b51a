"""Make a system of a diagram and its components' models, by the best method that applies."""

from collections import Counter
from collections.abc import Mapping

from warranty.life.model import LifeModel, Scaled
from warranty.systems.bdd import Bdd, TooLarge
from warranty.systems.diagram import Block, Leaf, Node, leaves
from warranty.systems.exact import Exact, compile_diagram
from warranty.systems.sampled import MAX_SAMPLED_PARTS, Sampled
from warranty.systems.standby import standby
from warranty.systems.system import Element, Series, System


def build_system(models: Mapping[str, LifeModel], diagram: Node | None = None) -> System:
    """Return the system, given the model of one copy of each component. The default is a series.

    Raises:
        ValueError: If a component has no model, or the diagram is too large to evaluate.
    """
    diagram = diagram or Block("series", tuple(map(Leaf, models)), "system")
    for leaf in leaves(diagram):
        if leaf.component not in models:
            raise ValueError(f'"{leaf.component}" has no model')
    elements: list[Element] = []
    shared: dict[str, int] = {}

    def number_of(node: Node) -> int:
        part = node.part if isinstance(node, Leaf) else None
        number = shared.setdefault(part, len(elements)) if part else len(elements)
        if number == len(elements):
            elements.append(Element(node, _model_of(node, models)))
        return number

    places = Counter(leaf.part for leaf in leaves(diagram) if leaf.part)
    # A spare's life starts when another's ends, so it cannot also age somewhere else.
    if not any(places[leaf.part] > 1 for leaf in _in_standby(diagram) if leaf.part):
        if (members := _series_members(diagram)) is not None:
            for member in members:
                number_of(member)
            return Series(diagram, tuple(elements))
        try:
            root = compile_diagram(diagram, bdd := Bdd(), number_of)
            return Exact(diagram, tuple(elements), bdd, root)
        except TooLarge:
            elements.clear()
            shared.clear()
    numbers = tuple(map(number_of, leaves(diagram)))
    if len(elements) > MAX_SAMPLED_PARTS:
        raise ValueError(
            f"it has no exact evaluation, and more than {MAX_SAMPLED_PARTS} parts to simulate"
        )
    return Sampled(diagram, tuple(elements), numbers)


def _model_of(node: Node, models: Mapping[str, LifeModel]) -> LifeModel:
    if isinstance(node, Leaf):
        model = models[node.component]
        return model if node.copies == 1 else Scaled(model, node.copies)
    return standby(
        [
            _model_of(child, models) if isinstance(child, Leaf) else build_system(models, child)
            for child in node.children
        ]
    )


def _in_standby(node: Node) -> list[Leaf]:
    if isinstance(node, Leaf):
        return []
    if node.kind == "standby":
        return list(leaves(node))
    return [leaf for child in node.children for leaf in _in_standby(child)]


def _series_members(node: Node) -> list[Node] | None:
    """Return the leaves of a diagram that is nothing but series; else None."""
    if isinstance(node, Leaf):
        return [node]
    nested = (
        [_series_members(child) for child in node.children] if node.kind == "series" else [None]
    )
    return None if None in nested else [member for members in nested for member in members or ()]
