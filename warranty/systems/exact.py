"""Any diagram, evaluated exactly through its decision diagram."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from warranty.life.table import Floats
from warranty.systems.bdd import FAILS, WORKS, Bdd, TooLarge
from warranty.systems.diagram import ENTRY, EXIT, Block, Leaf, Node, reachable
from warranty.systems.standby import hazard_of
from warranty.systems.system import System

MAX_LISTED_SETS = 500
_VALUES_AT_ONCE = 10_000_000


@dataclass(frozen=True, eq=False)
class Exact(System):
    bdd: Bdd
    root: int

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self._hazard(self.hazards(ages))

    def draws(self, ages: Floats) -> Floats:
        drawn = np.broadcast_arrays(*(element.model.draws(ages) for element in self.elements))
        return self._hazard(np.reshape(drawn, (len(drawn), -1))).reshape(drawn[0].shape)

    def birnbaum(self, ages: Floats) -> Floats:
        return self.bdd.birnbaum(self.root, *_chances(self.hazards(ages)))

    def failed_cuts(self, ages: Floats) -> Floats:
        if len(self.elements) * len(self.bdd.below(self.root)) > 1_000_000:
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
        pieces = len(self.bdd.below(self.root)) * hazards.shape[1] // _VALUES_AT_ONCE + 1
        return np.concatenate(
            [
                hazard_of(
                    *(
                        self.bdd.chances(self.root, end, *_chances(piece))[self.root]
                        for end in (FAILS, WORKS)
                    )
                )
                for piece in np.array_split(hazards, pieces, axis=1)
            ]
        )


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
        # By the length of the run of failures just before this child.
        states = [WORKS] * (node.k or 0)
        for child in reversed(works):
            states = [bdd.choose(child, states[0], longer) for longer in (*states[1:], FAILS)]
        return states[0]
    # By how many more must work; only the counts that can still arise are built.
    needed = {"series": len(works), "parallel": 1}.get(node.kind, node.k or 0)
    enough = [WORKS] + [FAILS] * needed
    for position in reversed(range(len(works))):
        for more in range(min(needed, len(works) - position), max(needed - position, 1) - 1, -1):
            enough[more] = bdd.choose(works[position], enough[more - 1], enough[more])
    return enough[needed]


def _network(block: Block, bdd: Bdd, number_of: Callable[[Node], int]) -> int:
    children = {child.label: child for child in block.children}
    order = [label for label in reachable(block.links, ENTRY) if label != EXIT]
    works = {label: compile_diagram(children[label], bdd, number_of) for label in order}
    works[ENTRY] = WORKS
    leads_out = dict.fromkeys(works, FAILS) | {EXIT: WORKS}
    before = None
    while leads_out != before:
        before = dict(leads_out)
        for label in (*reversed(order), ENTRY):
            onward = (leads_out[end] for start, end in block.links if start == label)
            any_way = reduce(lambda one, other: bdd.choose(one, WORKS, other), onward)
            leads_out[label] = bdd.choose(works[label], any_way, FAILS)
    return leads_out[ENTRY]
