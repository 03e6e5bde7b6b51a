"""Make a system of a diagram and its components' models, by the best method that applies."""

from collections import Counter
from collections.abc import Mapping
from itertools import compress

from warranty.life.model import LifeModel, Scaled
from warranty.systems.bdd import Bdd, TooLarge
from warranty.systems.diagram import Block, Leaf, Node, are_in_standby, in_series, leaves
from warranty.systems.exact import ExactSystem, compile_diagram
from warranty.systems.sampled import MAX_SAMPLED_PARTS, SampledSystem
from warranty.systems.standby import standby
from warranty.systems.system import Element, SeriesSystem, System


def build_system(models: Mapping[str, LifeModel], diagram: Node | None = None) -> System:
    """Return the system, given the model of one copy of each component. The default is a series.

    Raises:
        ValueError: If a component has no model, or the diagram is too large to evaluate.
    """
    diagram = diagram or Block("series", tuple(map(Leaf, models)), "system")
    for leaf in leaves(diagram):
        if leaf.component not in models:
            raise ValueError(f'"{leaf.component}" has no model')
    if _shares_a_standby_part(diagram):
        return _sampled(models, diagram)
    elements = _Elements(models)
    members = list(in_series(diagram))
    if all(isinstance(member, Leaf) for member in members):
        for member in members:
            elements.number_of(member)
        return SeriesSystem(diagram, tuple(elements.found))
    bdd = Bdd()
    try:
        root = compile_diagram(diagram, bdd, elements.number_of)
    except TooLarge:
        return _sampled(models, diagram)
    return ExactSystem(diagram, tuple(elements.found), bdd, root)


class _Elements:
    """Numbers a diagram's elements as they come. Leaves that name one part share a number."""

    def __init__(self, models: Mapping[str, LifeModel]) -> None:
        self.found: list[Element] = []
        self._models = models
        self._of_part: dict[str, int] = {}

    def number_of(self, node: Node) -> int:
        if isinstance(node, Leaf) and node.part:
            if node.part in self._of_part:
                return self._of_part[node.part]
            self._of_part[node.part] = len(self.found)
        self.found.append(self._element(node))
        return len(self.found) - 1

    def _element(self, node: Node) -> Element:
        if isinstance(node, Leaf):
            model = self._models[node.component]
            return Element(node, model if node.copies == 1 else Scaled(model, node.copies))
        members = tuple(build_system(self._models, child) for child in node.children)
        return Element(node, standby(members), members)


def _shares_a_standby_part(diagram: Node) -> bool:
    """A spare's life starts when another's ends, so no formula holds if it also ages elsewhere."""
    places = Counter(leaf.part for leaf in leaves(diagram))
    in_standby = compress(leaves(diagram), are_in_standby(diagram))
    return any(leaf.part and places[leaf.part] > 1 for leaf in in_standby)


def _sampled(models: Mapping[str, LifeModel], diagram: Node) -> SampledSystem:
    elements = _Elements(models)
    numbers = tuple(map(elements.number_of, leaves(diagram)))
    if len(elements.found) > MAX_SAMPLED_PARTS:
        raise ValueError(
            f"it has no exact evaluation, and more than {MAX_SAMPLED_PARTS} parts to simulate"
        )
    return SampledSystem(diagram, tuple(elements.found), numbers)
