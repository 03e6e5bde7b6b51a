"""A reliability block diagram."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

# The two ends of a network, as links name them.
ENTRY, EXIT = "in", "out"
KINDS = ("series", "parallel", "k_of_n", "consecutive", "standby", "network")
KINDS_WITH_K = ("k_of_n", "consecutive")


@dataclass(frozen=True)
class Leaf:
    """An independent copy of a component, unless other leaves name the same `part`."""

    component: str
    name: str = ""
    part: str | None = None
    copies: int = 1  # In series.

    @property
    def label(self) -> str:
        return self.name or self.component


@dataclass(frozen=True)
class Block:
    """Children that work together.

    `k_of_n` works while `k` children do. `consecutive` fails once `k` neighbours have.
    `standby` uses its children one after another, and those waiting do not age. A `network`
    works while its `links`, from one child's label to another's, lead from "in" to "out".
    """

    kind: str
    children: tuple["Leaf | Block", ...]
    name: str = ""
    k: int | None = None
    links: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        count = len(self.children)
        if self.kind not in KINDS:
            raise ValueError(f'"{self.label}" is of kind {self.kind!r}, none of {KINDS}')
        if not count:
            raise ValueError(f'"{self.label}" has no children')
        if self.kind in KINDS_WITH_K and not 1 <= (self.k or 0) <= count:
            raise ValueError(
                f'"{self.label}" has {count} children, so k must be 1 to {count}, not {self.k}'
            )
        if self.kind == "network":
            self._check_links()

    @property
    def label(self) -> str:
        return self.name or self.kind

    def _check_links(self) -> None:
        labels = {child.label for child in self.children}
        if len(labels - {ENTRY, EXIT}) < len(self.children):
            raise ValueError(f'the children of "{self.label}" need names of their own')
        for start, end in self.links:
            if (
                start not in labels | {ENTRY}
                or end not in labels | {EXIT}
                or (start, end) == (ENTRY, EXIT)
            ):
                raise ValueError(f'"{self.label}" cannot have a link from "{start}" to "{end}"')
        backwards = tuple((end, start) for start, end in self.links)
        on_a_path = set(reachable(self.links, ENTRY)) & set(reachable(backwards, EXIT))
        if stranded := labels - on_a_path:
            raise ValueError(
                f'in "{self.label}", no path from "in" to "out" passes through "{min(stranded)}"'
            )


Node = Leaf | Block


def reachable(links: tuple[tuple[str, str], ...], origin: str) -> list[str]:
    """Return what the links lead to from `origin`, nearest first."""
    found = [origin]
    for label in found:  # The list grows as it is read, which makes the search breadth-first.
        for start, end in links:
            if start == label and end not in found:
                found.append(end)
    return found[1:]


def leaves(node: Node) -> Iterator[Leaf]:
    if isinstance(node, Leaf):
        yield node
    else:
        for child in node.children:
            yield from leaves(child)


def are_in_standby(node: Node) -> Iterator[bool]:
    """Say of each leaf, in order, whether it lies within a standby block."""
    if isinstance(node, Leaf):
        yield False
        return
    for child in node.children:
        yield from (node.kind == "standby" or is_within for is_within in are_in_standby(child))


def in_series(node: Node) -> Iterator[Node]:
    """Yield the leaves and blocks at the top of a diagram, each of which must work."""
    if isinstance(node, Block) and node.kind == "series":
        for child in node.children:
            yield from in_series(child)
    else:
        yield node


def count_copies(some_leaves: Iterable[Leaf]) -> dict[str, int]:
    """Count each component's physical copies. Leaves that name one part are one."""
    copies: Counter[str] = Counter()
    seen_parts = set()
    for leaf in some_leaves:
        if not leaf.part or leaf.part not in seen_parts:
            copies[leaf.component] += leaf.copies
        seen_parts.add(leaf.part)
    return copies


def are_waiting(node: Node) -> Iterator[bool]:
    """Say of each leaf, in order, whether it is a cold spare: one that waits, and does not age."""
    if isinstance(node, Leaf):
        yield False
        return
    for position, child in enumerate(node.children):
        is_spare = node.kind == "standby" and position > 0
        yield from (is_spare or is_waiting for is_waiting in are_waiting(child))


def working_copies(diagram: Node) -> dict[str, int]:
    """Count each component's physical copies that are not cold spares."""
    states = zip(leaves(diagram), are_waiting(diagram), strict=True)
    at_work = count_copies(leaf for leaf, is_waiting in states if not is_waiting)
    return {leaf.component: at_work.get(leaf.component, 0) for leaf in leaves(diagram)}


def with_leaves(node: Node, change: Callable[[Leaf], Node]) -> Node:
    if isinstance(node, Leaf):
        return change(node)
    return replace(node, children=tuple(with_leaves(child, change) for child in node.children))


def duplicated(diagram: Node, components: set[str]) -> Node:
    """Put a second copy in parallel with every copy of these components."""

    def doubled(leaf: Leaf) -> Node:
        if leaf.component not in components:
            return leaf
        one = replace(leaf, copies=1)
        spare = replace(
            one, name=f"{leaf.label} (spare)", part=leaf.part and f"{leaf.part} (spare)"
        )
        pairs = tuple(Block("parallel", (one, spare)) for _ in range(leaf.copies))
        return Block("series", pairs, leaf.label)

    return with_leaves(diagram, doubled)
