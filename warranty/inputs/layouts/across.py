"""What the tables with periods across have in common."""

import re
from collections.abc import Iterable, Sequence

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import drop_cells, fetch_cells, fill_cells
from warranty.inputs.dates.periods import Period, months
from warranty.inputs.dates.text import read_date
from warranty.inputs.header import Layout, header_key
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection

NOTHING = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", ".", "*"}
_TOTAL = re.compile(r"\b(?:(?:sub)?total|sum|gesamt|ytd)", re.IGNORECASE)

Table = dict[int, list[str]]  # Each row's cells, by its number.


def period_columns(layout: Layout) -> list[int]:
    """Return the columns that stand for periods, less those that add up others.

    A mistyped period still counts as one, so that its numbers are refused and not overlooked.
    """
    headers = {
        index: header
        for index, header in layout.unused().items()
        if any(map(str.isdigit, header)) and not _TOTAL.search(header)
    }
    periods = [period for header in headers.values() if (period := read_date(header).day_first)]
    return [index for index, header in headers.items() if not _spans_others(header, periods)]


def fetch_table(connection: Connection, layout: Layout) -> Table:
    table = {}
    for number, fault, cells in fetch_cells(connection):
        if fault:
            raise RefusedInput(located(fault, layout.file, number))
        if any(cells):
            table[number] = cells
    return table


def store_unpivoted(
    connection: Connection,
    layout: Layout,
    recipe: Recipe,
    across: list[int],
    added: Sequence[str],
    rows: Iterable[tuple[int, list[str], list[str]]],
) -> Layout:
    """Replace `cells`. Each row is its number, its old cells, and its cells under `added`."""
    kept = [index for index in range(len(layout.headers)) if index not in across]
    taken = set(map(header_key, added))
    headers = ["" if header_key(h := layout.headers[index]) in taken else h for index in kept]
    drop_cells(connection)
    unpivoted = ((number, [*(old[index] for index in kept), *new]) for number, old, new in rows)
    fill_cells(connection, len(kept) + len(added), unpivoted, strict=False)
    return layout.with_headers([*headers, *added], recipe)


def _spans_others(header: str, periods: list[Period]) -> bool:
    reading = read_date(header)
    own = reading.day_first or months(reading.number or 0, 1, 12)
    return own is not None and any(
        own[0] <= other[0] and other[1] <= own[1] and other != own for other in periods
    )
