"""Build a diagram from the rows of the `blocks` and `links` inputs, or refuse it by name."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from warranty.errors import located, refusal_at
from warranty.notices import Notice
from warranty.settings.section import name_key
from warranty.study.product import InputRow
from warranty.systems.diagram import ENTRY, EXIT, KINDS_WITH_K, Block, Leaf, Node

MAX_LEAVES, MAX_ROWS, MAX_DEPTH = 500, 2000, 30
# The kinds of node that read each optional column.
_READ_BY = {"k": KINDS_WITH_K, "component": ("leaf",), "part": ("leaf",)}


def read_diagram(
    blocks: list[InputRow], links: list[InputRow], components: Collection[str]
) -> Node:
    """Return the diagram. Links without blocks are one network of components."""
    if not blocks:
        name = links[0]["network"] or "system"
        blocks = [links[0] | {"node": name, "parent": None, "kind": "network", "k": None}]
    for rows in (blocks, links):
        if len(rows) > MAX_ROWS:
            raise refusal_at(rows[MAX_ROWS], None, f"a diagram may have at most {MAX_ROWS:,} rows")
    root = _root_of(blocks)
    return _Reader(blocks, links, components).node(root)


def unused_cells(blocks: list[InputRow]) -> Iterator[Notice]:
    """Warn of the first cell in each column that its node's kind does not read."""
    for column, kinds in _READ_BY.items():
        unused = [row for row in blocks if row[column] is not None and row["kind"] not in kinds]
        if unused:
            row = unused[0]
            cause = (
                f'is not used, as "{row["node"]}" is of kind {row["kind"]}. It applies only to'
                f" {' and '.join(kinds)}."
            )
            message = located(cause, row["source_file"], row["source_row"], column)
            yield Notice("warning", "unused_column", message)


def _root_of(blocks: list[InputRow]) -> InputRow:
    """Return the one row without a parent, having checked that the rows form a tree."""
    by_name: dict[str, InputRow] = {}
    for row in blocks:
        if name_key(row["node"]) in by_name:
            raise refusal_at(row, "node", f'"{row["node"]}" is named twice')
        by_name[name_key(row["node"])] = row
    for row in blocks:
        _check_ancestors(row, by_name)
    root, *others = [row for row in blocks if not row["parent"]]
    if others:
        cause = f'"{others[0]["node"]}" and "{root["node"]}" both lack a parent'
        raise refusal_at(others[0], "parent", cause)
    return root


class _Reader:
    """Turns a tree of rows into nodes."""

    def __init__(
        self, blocks: list[InputRow], links: list[InputRow], components: Collection[str]
    ) -> None:
        self._children: dict[str, list[InputRow]] = defaultdict(list)
        for row in blocks:
            if row["parent"]:
                self._children[name_key(row["parent"])].append(row)
        self._links = _links_by_network(links, [row for row in blocks if row["kind"] == "network"])
        self._components = {name_key(component): component for component in components}
        self._component_of_part: dict[str, str] = {}
        self._leaves = 0

    def node(self, row: InputRow) -> Node:
        name = row["node"]
        children = self._children[name_key(name)]
        if row["kind"] == "leaf":
            if children:
                raise refusal_at(children[0], "parent", f'"{name}" is a leaf')
            return self._leaf(row, "component", row["component"] or name, name, row["part"])
        members = {name_key(child["node"]): self.node(child) for child in children}
        links = tuple(
            (self._end_of(link, "from", members), self._end_of(link, "to", members))
            for link in self._links[name_key(name)]
        )
        k = None if row["k"] is None else int(row["k"])
        try:
            return Block(row["kind"], tuple(members.values()), name, k, links)
        except ValueError as error:
            column = "k" if members and row["kind"] in KINDS_WITH_K else None
            raise refusal_at(row, column, str(error)) from None

    def _end_of(self, link: InputRow, column: str, members: dict[str, Node]) -> str:
        """Return the label that a link names. A component that is no member yet becomes one."""
        key = name_key(link[column])
        if key not in members:
            if key in (ENTRY, EXIT):
                return key
            members[key] = self._leaf(link, column, link[column], link[column], None)
        return members[key].label

    def _leaf(self, row: InputRow, column: str, written: str, name: str, part: str | None) -> Leaf:
        self._leaves += 1
        if self._leaves > MAX_LEAVES:
            raise refusal_at(row, None, f"a diagram may have at most {MAX_LEAVES} leaves")
        component = self._components.get(name_key(written))
        if component is None:
            raise refusal_at(row, column, f'"{written}" is no component with claims or a model')
        if not part:
            return Leaf(component, name)
        earlier = self._component_of_part.setdefault(name_key(part), component)
        if earlier != component:
            raise refusal_at(row, "part", f'"{part}" is both {earlier} and {component}')
        return Leaf(component, name, name_key(part))


def _check_ancestors(row: InputRow, by_name: dict[str, InputRow]) -> None:
    line = [row]
    while parent := line[-1]["parent"]:
        if name_key(parent) not in by_name:
            raise refusal_at(line[-1], "parent", f'no node is named "{parent}"')
        ancestor = by_name[name_key(parent)]
        if ancestor in line:
            cycle = " > ".join(each["node"] for each in [*line[line.index(ancestor) :], ancestor])
            raise refusal_at(ancestor, "parent", f"these nodes form a cycle: {cycle}")
        line.append(ancestor)
        if len(line) > MAX_DEPTH:
            raise refusal_at(row, "parent", f'"{row["node"]}" is nested more than {MAX_DEPTH} deep')


def _links_by_network(links: list[InputRow], networks: list[InputRow]) -> dict[str, list[InputRow]]:
    names = [name_key(row["node"]) for row in networks]
    only_network = names[0] if len(names) == 1 else None
    by_network = defaultdict(list)
    for link in links:
        name = name_key(link["network"]) if link["network"] else only_network
        if name is None or name not in names:
            raise refusal_at(link, "network", "must name a node of kind network in blocks")
        by_network[name].append(link)
    return by_network
