"""A reliability block diagram."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

# The two ends of a network, as links name them.
ENTRY, EXIT = "in", "out"
KINDS = ("series", "parallel", "k_of_n", "consecutive", "standby", "network")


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
        if self.kind in ("k_of_n", "consecutive") and not 1 <= (self.k or 0) <= count:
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
        for label in sorted(labels - on_a_path):
            raise ValueError(
                f'in "{self.label}", no path from "in" to "out" passes through "{label}"'
            )


Node = Leaf | Block


def reachable(links: tuple[tuple[str, str], ...], origin: str) -> list[str]:
    """Return what the links lead to from `origin`, nearest first."""
    found = [origin]
    for label in found:
        found += dict.fromkeys(end for start, end in links if start == label and end not in found)
    return found[1:]


def leaves(node: Node) -> Iterator[Leaf]:
    if isinstance(node, Leaf):
        yield node
    else:
        for child in node.children:
            yield from leaves(child)


def working_copies(diagram: Node) -> dict[str, int]:
    """Count each component's physical copies at work. Cold spares wait, and do not age."""

    def at_work(node: Node) -> Iterator[Leaf]:
        if isinstance(node, Leaf):
            yield node
        else:
            for child in node.children[: 1 if node.kind == "standby" else None]:
                yield from at_work(child)

    copies = dict.fromkeys((leaf.component for leaf in leaves(diagram)), 0)
    for leaf in {leaf.part or n: leaf for n, leaf in enumerate(at_work(diagram))}.values():
        copies[leaf.component] += leaf.copies
    return copies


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
        return Block("series", (Block("parallel", (one, spare)),) * leaf.copies, leaf.label)

    return with_leaves(diagram, doubled)
