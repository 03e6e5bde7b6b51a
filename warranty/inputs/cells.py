"""The table `cells`: one file's rows as text, whatever its format.

Its columns are `source_row`; `fault`, for a row that could not be cut into cells; and `c0`,
`c1` and so on, by position in the header.
"""

from collections.abc import Iterable, Sequence
from itertools import islice

from warranty.warehouse.connection import Connection, insert_rows

_CELLS_AT_ONCE = 200_000


def drop_cells(connection: Connection) -> None:
    connection.execute("drop view if exists cells; drop table if exists read_cells")


def number_rows(connection: Connection, first: int) -> None:
    """Make `cells` of a table `read_cells` that DuckDB filled, in the file's order."""
    connection.execute(f"""
        create temp view cells as
        select rowid + {first} as source_row, null::varchar as fault, * from read_cells""")


def fill_cells(
    connection: Connection, width: int, rows: Iterable[tuple[int, Sequence[str]]], strict: bool
) -> None:
    """Load numbered rows. If `strict`, a row with cells past the header's last is faulty."""
    columns = ", ".join(f"c{index} varchar" for index in range(width))
    connection.execute(
        f"create temp table read_cells (source_row bigint, fault varchar, {columns})"
    )

    def fitted(number: int, cells: Sequence[str]) -> list[object]:
        fault, kept = None, [cell or None for cell in cells[:width]]
        if strict and any(cell.strip() for cell in cells[width:]):
            fault = f"has {len(cells)} cells where the header has {width}; is a quote missing?"
            kept[-1] = " | ".join(cells[width - 1 :])
        return [number, fault, *kept, *[None] * (width - len(kept))]

    filled = (fitted(number, cells) for number, cells in rows if any(cells))
    while batch := list(islice(filled, max(_CELLS_AT_ONCE // width, 1))):
        insert_rows(connection, "read_cells", batch)
    connection.execute("create temp view cells as from read_cells")
