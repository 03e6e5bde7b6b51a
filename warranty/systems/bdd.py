"""A binary decision diagram: the exact structure of a system, with shared parts counted once."""

import numpy as np

from warranty.life.table import Floats

FAILS, WORKS = 0, 1
_MAX_NODES = 200_000


class TooLarge(Exception):
    """The exact answer needs more nodes, or more sets, than is reasonable."""


class Bdd:
    """Nodes `(element, node if it has failed, node if it works)`, children before parents."""

    def __init__(self) -> None:
        # The two outcomes come after every element.
        self._nodes: list[tuple[float, int, int]] = [(np.inf, FAILS, FAILS), (np.inf, WORKS, WORKS)]
        self._numbers: dict[tuple[float, int, int], int] = {}
        self._chosen: dict[tuple[int, int, int], int] = {}

    def node(self, element: float, failed: int = FAILS, working: int = WORKS) -> int:
        if failed == working:
            return failed
        key = element, failed, working
        if key not in self._numbers:
            self._numbers[key] = len(self._nodes)
            self._nodes.append(key)
        return self._numbers[key]

    def choose(self, test: int, then: int, otherwise: int) -> int:
        """Return the node for `then if test else otherwise`."""
        if test in (FAILS, WORKS) or then == otherwise:
            return then if test == WORKS else otherwise
        if (then, otherwise) == (WORKS, FAILS):
            return test
        key = test, then, otherwise
        if key not in self._chosen:
            if len(self._chosen) > _MAX_NODES:
                raise TooLarge
            first = min(self._nodes[node][0] for node in key)
            branches = [self._branches(node, first) for node in key]
            if_failed = self.choose(*(branch[FAILS] for branch in branches))
            if_working = self.choose(*(branch[WORKS] for branch in branches))
            self._chosen[key] = self.node(first, if_failed, if_working)
        return self._chosen[key]

    def _branches(self, node: int, element: float) -> tuple[int, int]:
        return self._nodes[node][1:] if self._nodes[node][0] == element else (node, node)

    def below(self, root: int) -> list[tuple[int, int, int, int]]:
        """Return `(node, element, failed, working)` of every node under a root, children first."""
        found, waiting = set(), [root]
        while waiting:
            if (node := waiting.pop()) > WORKS and node not in found:
                found.add(node)
                waiting += self._nodes[node][1:]
        return [(node, int(self._nodes[node][0]), *self._nodes[node][1:]) for node in sorted(found)]

    def chances(
        self, root: int, outcome: int, failing: Floats, working: Floats
    ) -> dict[int, Floats]:
        """Return each node's chance of the outcome. No term is subtracted, so tiny ones survive."""
        chance = {outcome: np.ones(failing.shape[1:]), 1 - outcome: np.zeros(failing.shape[1:])}
        for node, element, if_failed, if_working in self.below(root):
            chance[node] = (
                failing[element] * chance[if_failed] + working[element] * chance[if_working]
            )
        return chance

    def birnbaum(self, root: int, failing: Floats, working: Floats) -> Floats:
        fails = self.chances(root, FAILS, failing, working)
        reached = {node: np.zeros(failing.shape[1:]) for node in fails}
        reached[root] += 1
        importance = np.zeros(failing.shape)
        for node, element, if_failed, if_working in reversed(self.below(root)):
            importance[element] += reached[node] * (fails[if_failed] - fails[if_working])
            reached[if_failed] += reached[node] * failing[element]
            reached[if_working] += reached[node] * working[element]
        return np.maximum(importance, 0)

    def cut_with(self, root: int, element: int) -> int:
        """Return the node for "some minimal cut set that holds this element has failed".

        That is so when the element has failed, and repairing some others would make it critical.
        """
        self._chosen.clear()
        critical = {FAILS: FAILS, WORKS: FAILS}
        for node, own, if_failed, if_working in self.below(root):
            if own == element:
                critical[node] = self.node(own, self.choose(if_failed, FAILS, if_working), FAILS)
            else:
                critical[node] = self.node(own, critical[if_failed], critical[if_working])
        widened = {FAILS: FAILS, WORKS: WORKS}
        for node, own, if_failed, if_working in self.below(critical[root]):
            either = self.choose(widened[if_failed], WORKS, widened[if_working])
            widened[node] = self.node(own, either, widened[if_working])
        return widened[critical[root]]

    def minimal_sets(self, root: int, outcome: int, most: int) -> list[frozenset[int]]:
        """Return the minimal cut sets (outcome FAILS) or tie sets (WORKS)."""
        sets: dict[int, list[frozenset[int]]] = {outcome: [frozenset()], 1 - outcome: []}
        for node, element, *branches in self.below(root):
            with_it, without = branches[outcome], branches[1 - outcome]
            needing = [
                s | {element} for s in sets[with_it] if not self._decides(without, s, outcome)
            ]
            sets[node] = sets[without] + needing
            if len(sets[node]) > most:
                raise TooLarge
        return sets[root]

    def _decides(self, node: int, elements: frozenset[int], outcome: int) -> bool:
        while node > WORKS:
            element, *branches = self._nodes[node]
            node = branches[outcome if element in elements else 1 - outcome]
        return node == outcome
