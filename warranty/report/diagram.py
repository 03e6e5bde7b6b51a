"""Arrange a block diagram for drawing. Blocks nest in HTML; a network needs coordinates."""

from collections import Counter
from typing import Any

from warranty.report.summary import by_product
from warranty.report.wording import Row
from warranty.systems.diagram import ENTRY, EXIT, reachable
from warranty.warehouse.connection import Connection, fetch_rows

BOX_WIDTH, BOX_HEIGHT = 120, 30
_COLUMN, _LINE = 175, 46


def diagrams(connection: Connection) -> list[Row]:
    """Return the top node of each product that has a diagram."""
    nodes = by_product(fetch_rows(connection, "from marts.diagram order by position"))
    links = by_product(fetch_rows(connection, "from marts.diagram_links"))
    return [_tree(nodes[product], links[product]) for product in nodes]


def _tree(nodes: list[Row], links: list[Row]) -> Row:
    by_position: dict[int, Row] = {node["position"]: node | {"children": []} for node in nodes}
    for node in by_position.values():
        if node["parent_position"]:
            by_position[node["parent_position"]]["children"].append(node)
        if node["kind"] == "network":
            node["layout"] = _layout(
                [(k["link_from"], k["link_to"]) for k in links if k["network"] == node["node"]]
            )
    return by_position[1]


def _layout(links: list[tuple[str, str]]) -> dict[str, Any]:
    """Put each box in the column of its distance from the entry."""
    column = {ENTRY: 0}
    for label in reachable(tuple(links), ENTRY):
        column[label] = 1 + min(
            column[start] for start, end in links if end == label and start in column
        )
    column[EXIT] = max(depth for label, depth in column.items() if label != EXIT) + 1
    sizes, placed = Counter(column.values()), Counter[int]()
    height = _LINE * max(sizes.values())
    boxes = {}
    for label, depth in column.items():
        placed[depth] += 1
        boxes[label] = (
            _COLUMN * depth - BOX_WIDTH / 2 + 15,
            height * (placed[depth] - 0.5) / sizes[depth],
        )

    def path(start: str, end: str) -> str:
        (x0, y0), (x1, y1) = boxes[start], boxes[end]
        if x0 == x1:
            side = BOX_HEIGHT / 2 if y1 > y0 else -BOX_HEIGHT / 2
            return f"M{x0 + BOX_WIDTH / 2},{y0 + side} V{y1 - side}"
        x0 += BOX_WIDTH * (0.6 if start == ENTRY else 1)
        return f"M{x0},{y0} C{x0 + 30},{y0} {x1 - 30},{y1} {x1},{y1}"

    return {
        "width": boxes[EXIT][0] + 40,
        "height": height,
        "box": (BOX_WIDTH, BOX_HEIGHT),
        "boxes": [(label, *place) for label, place in boxes.items() if label not in (ENTRY, EXIT)],
        "ends": [(ENTRY, 5, boxes[ENTRY][1]), (EXIT, boxes[EXIT][0] + 5, boxes[EXIT][1])],
        "paths": [path(*link) for link in links],
    }
