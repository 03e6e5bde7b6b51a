"""The view `cells`: one file's rows as text, whatever its format.

Its columns are `source_row`; `fault`, for a row that could not be cut into cells; and `c0`,
`c1` and so on, by position in the header.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from warranty.warehouse.connection import Connection, fetch_value, insert_rows

# A file's conventions show in this many of its rows.
SAMPLE = 5000
# Stands in a workbook's cell for a formula that was never calculated.
NO_STORED_VALUE = "#FORMULA!"
_CELLS_AT_ONCE = 200_000


def drop_cells(connection: Connection) -> None:
    connection.execute("""
        drop view if exists temp.wanted_cells;
        drop view if exists temp.cells;
        drop table if exists temp.read_cells""")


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


def replace_cells(connection: Connection, query: str) -> None:
    """Put the rows of a query over `cells` in their place."""
    connection.execute(f"create temp table next_cells as {query}")
    drop_cells(connection)
    connection.execute("""
        alter table next_cells rename to read_cells;
        create temp view cells as from read_cells""")


def fetch_cells(connection: Connection) -> Iterator[tuple[int, str | None, list[str]]]:
    """Yield each row's number, its fault, and its cells without outer spaces."""
    for number, fault, *cells in connection.execute("from cells order by source_row").fetchall():
        yield number, fault, [(cell or "").strip() for cell in cells]


def sample_texts(connection: Connection, cell: str) -> list[str]:
    """Return the different texts among a column's first rows, without blanks."""
    query = f"""
        select list(trimmed(text) order by text) filter (not is_blank(text))
        from (select distinct text from (select {cell} as text from cells limit {SAMPLE}))"""
    return list(dict.fromkeys(fetch_value(connection, query) or []))
