"""Build a diagram from the rows of the `blocks` and `links` inputs, or refuse it by name."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from warranty.errors import refusal_at
from warranty.settings.section import name_key
from warranty.systems.diagram import ENTRY, EXIT, Block, Leaf, Node

Row = dict[str, Any]
MAX_LEAVES, MAX_ROWS, MAX_DEPTH = 500, 2000, 30


def read_diagram(blocks: list[Row], links: list[Row], components: Collection[str]) -> Node:
    """Return the diagram. Links without blocks are one network of components."""
    if not blocks:
        blocks = [
            {
                **links[0],
                "node": links[0]["network"] or "system",
                "parent": None,
                "kind": "network",
                "k": None,
            }
        ]
    for rows in (blocks, links):
        if len(rows) > MAX_ROWS:
            raise refusal_at(rows[MAX_ROWS], None, f"a diagram may have at most {MAX_ROWS:,} rows")
    by_name: dict[str, Row] = {}
    children: dict[str | None, list[Row]] = defaultdict(list)
    for row in blocks:
        if by_name.setdefault(name_key(row["node"]), row) is not row:
            raise refusal_at(row, "node", f'"{row["node"]}" is named twice')
        children[row["parent"] and name_key(row["parent"])].append(row)
    for row in blocks:
        _check_ancestors(row, by_name)
    if len(roots := children[None]) > 1:
        raise refusal_at(
            roots[1], "parent", f'"{roots[1]["node"]}" and "{roots[0]["node"]}" both lack a parent'
        )
    own_links = _links_by_network(links, [row for row in blocks if row["kind"] == "network"])
    known = {name_key(component): component for component in components}
    parts: dict[str, str] = {}
    count = 0

    def leaf(row: Row, column: str, component: str, name: str, part: str | None) -> Leaf:
        nonlocal count
        if (count := count + 1) > MAX_LEAVES:
            raise refusal_at(row, None, f"a diagram may have at most {MAX_LEAVES} leaves")
        if name_key(component) not in known:
            raise refusal_at(row, column, f'"{component}" is no component with claims or a model')
        component, part = known[name_key(component)], part and name_key(part)
        if part and parts.setdefault(part, component) != component:
            raise refusal_at(row, "part", f'"{row["part"]}" is both {parts[part]} and {component}')
        return Leaf(component, name, part)

    def build(row: Row) -> Node:
        key = name_key(row["node"])
        if row["kind"] == "leaf":
            if children[key]:
                raise refusal_at(children[key][0], "parent", f'"{row["node"]}" is a leaf')
            return leaf(row, "component", row["component"] or row["node"], row["node"], row["part"])
        members = {name_key(child["node"]): build(child) for child in children[key]}

        def label(link: Row, column: str) -> str:
            name = name_key(link[column])
            if name not in (ENTRY, EXIT) and name not in members:
                members[name] = leaf(link, column, link[column], link[column], None)
            return members[name].label if name in members else name

        joined = tuple((label(link, "from"), label(link, "to")) for link in own_links[key])
        try:
            k = None if row["k"] is None else int(row["k"])
            return Block(row["kind"], tuple(members.values()), row["node"], k, joined)
        except ValueError as error:
            raise refusal_at(row, "k" if "k must" in str(error) else None, str(error)) from None

    return build(roots[0])


def _check_ancestors(row: Row, by_name: dict[str, Row]) -> None:
    line = [row]
    while parent := line[-1]["parent"]:
        if name_key(parent) not in by_name:
            raise refusal_at(line[-1], "parent", f'no node is named "{parent}"')
        line.append(by_name[name_key(parent)])
        if line[-1] in line[:-1]:
            cycle = " > ".join(each["node"] for each in line[line.index(line[-1]) :])
            raise refusal_at(line[-1], "parent", f"these nodes form a cycle: {cycle}")
        if len(line) > MAX_DEPTH:
            raise refusal_at(row, "parent", f'"{row["node"]}" is nested more than {MAX_DEPTH} deep')


def _links_by_network(links: list[Row], networks: list[Row]) -> dict[str, list[Row]]:
    names = [name_key(row["node"]) for row in networks]
    by_network = defaultdict(list)
    for link in links:
        name = (
            name_key(link["network"]) if link["network"] else names[0] if len(names) == 1 else None
        )
        if name is None or name not in names:
            raise refusal_at(link, "network", "must name a node of kind network in blocks")
        by_network[name].append(link)
    return by_network
