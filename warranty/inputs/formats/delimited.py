"""Read CSV and its kin. DuckDB reads a regular file; Python cuts up an irregular one."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import duckdb

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import drop_cells, fill_cells, number_rows
from warranty.inputs.formats.decode import Text, as_plain_text
from warranty.inputs.header import SEARCHED_ROWS, Layout, best_header, lay_out
from warranty.inputs.limits import MAX_LINE_BYTES
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection, fetch_value, literal

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_MAX_LINES_IN_A_CELL = 200


def read(connection: Connection, path: Path, file: str, recipe: Recipe, scratch: Path) -> Layout:
    text = as_plain_text(path, file, scratch, recipe.format.encoding)
    delimiter, first, last, names = _find_header(text, file, recipe)
    layout = lay_out(file, first, names, recipe)
    layout.notes.insert(0, f"{text.encoding} text with {DELIMITERS[delimiter]}")
    if not _read_regular(connection, text, delimiter, last, len(names)):
        drop_cells(connection)
        with text.path.open(encoding="utf-8-sig") as lines:
            found = _records(islice(lines, last, None), delimiter, len(names), last + 1)
            fill_cells(connection, len(names), ((n, cells) for n, _, cells in found), strict=True)
    return layout


def headers(path: Path, file: str, recipe: Recipe, scratch: Path) -> list[str]:
    return _find_header(as_plain_text(path, file, scratch, recipe.format.encoding), file, recipe)[
        -1
    ]


def _find_header(text: Text, file: str, recipe: Recipe) -> tuple[str, int, int, list[str]]:
    """Return the delimiter, the header's first and last line, and its cells."""
    with text.path.open(encoding="utf-8-sig") as source:
        top = list(islice(source, SEARCHED_ROWS))
    if not any(line.strip() for line in top):
        raise RefusedInput(located("is empty", file))
    candidates = []
    for preference, delimiter in enumerate(DELIMITERS):
        rows = list(_records(top, delimiter, None, 1))
        known, filled, position = best_header([cells for _, _, cells in rows], recipe)
        candidates.append(((known, filled, -preference), (delimiter, *rows[position])))
    return max(candidates)[1]


def _read_regular(
    connection: Connection, text: Text, delimiter: str, skip: int, width: int
) -> bool:
    """Read with DuckDB. Say whether every line gave one row, so that row numbers hold."""
    columns = ", ".join(f"c{index}: 'varchar'" for index in range(width))
    try:
        connection.execute(f"""
            create temp table read_cells as from read_csv(
                {literal(str(text.path))}, auto_detect = false, header = false, skip = {skip},
                delim = {literal(delimiter)}, quote = '"', escape = '"', compression = 'none',
                hive_partitioning = false, columns = {{{columns}}}
            )""")
    except duckdb.InvalidInputException:
        return False
    number_rows(connection, first=skip + 1)
    return bool(fetch_value(connection, "select count(*) from read_cells") == text.lines - skip)


def _records(
    source: Iterable[str], delimiter: str, width: int | None, number: int
) -> Iterator[tuple[int, int, list[str]]]:
    """Yield each record's first line number, its last, and its cells.

    A quote that is never closed costs its own line at most; it never swallows the next ones.
    """
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    lines, ahead = iter(source), deque[str]()

    def following(line: str) -> Iterator[str]:
        yield line
        for position in range(_MAX_LINES_IN_A_CELL):
            if position == len(ahead):
                if (more := next(lines, None)) is None:
                    return
                ahead.append(more)
            yield ahead[position]

    while (line := ahead.popleft() if ahead else next(lines, None)) is not None:
        cells, extra = line.rstrip("\n").split(delimiter), 0
        if '"' in line:
            reader = csv.reader(
                following(line), delimiter=delimiter, skipinitialspace=True, strict=True
            )
            try:
                quoted, extra = next(reader), reader.line_num - 1
            except csv.Error:
                quoted, extra = [], 0
            whole_rows = width and all(
                each.count(delimiter) >= width - 1 for each in (line, *islice(ahead, extra))
            )
            if not quoted or (extra and whole_rows):
                quoted, extra = _leniently(line, delimiter, width), 0
            cells = quoted
        yield number, number + extra, cells
        number += 1 + extra
        for _ in range(extra):
            ahead.popleft()


def _leniently(line: str, delimiter: str, width: int | None) -> list[str]:
    cells = next(csv.reader([line.rstrip("\n")], delimiter=delimiter, skipinitialspace=True))
    if len(cells) == width:
        return cells
    return [re.sub(r'^"|"$', "", cell) for cell in line.rstrip("\n").split(delimiter)]
