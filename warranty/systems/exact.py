"""Any diagram, evaluated exactly through its decision diagram."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from warranty.life.draws import Draws
from warranty.life.table import Floats
from warranty.systems.bdd import FAILS, WORKS, Bdd, TooLarge
from warranty.systems.diagram import ENTRY, EXIT, Block, Leaf, Node, reachable
from warranty.systems.standby import hazard_of
from warranty.systems.system import System

MAX_LISTED_SETS = 500
_VALUES_AT_ONCE = 10_000_000
# Fussell-Vesely builds a decision diagram for each element.
_MOST_CUT_NODES = 1_000_000


@dataclass(frozen=True, eq=False)
class ExactSystem(System):
    bdd: Bdd
    root: int

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self._hazard(self.hazards(ages))

    def hazard_draws(self, ages: Floats) -> Draws:
        def of_system(*of_elements: Floats) -> Floats:
            hazards = np.array(np.broadcast_arrays(*of_elements))
            return self._hazard(hazards.reshape(len(hazards), -1)).reshape(hazards.shape[1:])

        return Draws.combine(of_system, (each.model.hazard_draws(ages) for each in self.elements))

    def birnbaum(self, ages: Floats) -> Floats:
        return self.bdd.birnbaum(self.root, *_chances(self.hazards(ages)))

    def failed_cuts(self, ages: Floats) -> Floats:
        if len(self.elements) * len(self.bdd.below(self.root)) > _MOST_CUT_NODES:
            return super().failed_cuts(ages)
        try:
            cuts = [self.bdd.cut_with(self.root, number) for number in range(len(self.elements))]
        except TooLarge:
            return super().failed_cuts(ages)
        chances = _chances(self.hazards(ages))
        return np.array([self.bdd.chances(cut, WORKS, *chances)[cut] for cut in cuts])

    def minimal_sets(self, kind: str) -> list[list[str]] | None:
        try:
            found = self.bdd.minimal_sets(
                self.root, WORKS if kind == "tie" else FAILS, MAX_LISTED_SETS
            )
        except TooLarge:
            return None
        labelled = (sorted(self.elements[n].node.label for n in numbers) for numbers in found)
        return sorted(labelled, key=lambda labels: (len(labels), labels))

    def _hazard(self, hazards: Floats) -> Floats:
        """Return the system's hazard for each column of its elements', in pieces that fit."""
        pieces = len(self.bdd.below(self.root)) * hazards.shape[1] // _VALUES_AT_ONCE + 1
        found = []
        for piece in np.array_split(hazards, pieces, axis=1):
            chances = _chances(piece)
            failing = self.bdd.chances(self.root, FAILS, *chances)[self.root]
            working = self.bdd.chances(self.root, WORKS, *chances)[self.root]
            found.append(hazard_of(failing, working))
        return np.concatenate(found)


def _chances(hazards: Floats) -> tuple[Floats, Floats]:
    return -np.expm1(-hazards), np.exp(-hazards)


def compile_diagram(node: Node, bdd: Bdd, number_of: Callable[[Node], int]) -> int:
    """Return the decision node for "it works". `number_of` numbers the elements as they come."""
    if isinstance(node, Leaf) or node.kind == "standby":
        return bdd.node(number_of(node))
    if node.kind == "network":
        return _network(node, bdd, number_of)
    works = [compile_diagram(child, bdd, number_of) for child in node.children]
    if node.kind == "consecutive":
        return _no_run_of_failures(works, node.k or 0, bdd)
    needed = {"series": len(works), "parallel": 1}.get(node.kind, node.k or 0)
    return _at_least(works, needed, bdd)


def _no_run_of_failures(works: list[int], run: int, bdd: Bdd) -> int:
    # The node for the children still to come, by how many have just failed in a row.
    after_failures = [WORKS] * run
    for child in reversed(works):
        after_one_more = [*after_failures[1:], FAILS]
        after_failures = [bdd.choose(child, after_failures[0], node) for node in after_one_more]
    return after_failures[0]


def _at_least(works: list[int], needed: int, bdd: Bdd) -> int:
    # The node for the children still to come, by how many of them must work.
    enough = [WORKS] + [FAILS] * needed
    for position in reversed(range(len(works))):
        # Only the counts that can arise at this child are built.
        fewest, most = max(needed - position, 1), min(needed, len(works) - position)
        for count in reversed(range(fewest, most + 1)):
            enough[count] = bdd.choose(works[position], enough[count - 1], enough[count])
    return enough[needed]


def _network(block: Block, bdd: Bdd, number_of: Callable[[Node], int]) -> int:
    children = {child.label: child for child in block.children}
    order = [label for label in reachable(block.links, ENTRY) if label != EXIT]
    works = {label: compile_diagram(children[label], bdd, number_of) for label in order}
    works[ENTRY] = WORKS
    leads_out = dict.fromkeys(works, FAILS) | {EXIT: WORKS}
    # Links may form loops, so pass over them until nothing changes.
    before = None
    while leads_out != before:
        before = dict(leads_out)
        for label in (*reversed(order), ENTRY):
            onward = (leads_out[end] for start, end in block.links if start == label)
            any_way = reduce(lambda one, other: bdd.choose(one, WORKS, other), onward)
            leads_out[label] = bdd.choose(works[label], any_way, FAILS)
    return leads_out[ENTRY]
