"""Read CSV and its kin. DuckDB reads a regular file; Python cuts up an irregular one."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import duckdb

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import drop_cells, fill_cells, number_rows
from warranty.inputs.formats.decode import Text, as_plain_text
from warranty.inputs.formats.header_rows import SEARCHED_ROWS, Header, HeaderFinder
from warranty.inputs.formats.ruled import Ruling, is_decoration, is_rule, ruled_rows, rulings
from warranty.inputs.header import Layout, lay_out
from warranty.inputs.limits import MAX_LINE_BYTES
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection, fetch_value, literal

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_MAX_LINES_IN_A_CELL = 200


@dataclass(frozen=True)
class _Table:
    """Where a text file's table starts, and how its lines are cut."""

    header: Header
    first_line: int  # Of the header.
    last_line: int
    delimiter: str = ""
    ruling: Ruling | None = None
    is_underlined: bool = False

    @property
    def description(self) -> str:
        if self.ruling:
            return f"text in {self.ruling.description}"
        return f"text with {DELIMITERS[self.delimiter]}"


def read(connection: Connection, path: Path, file: str, recipe: Recipe, scratch: Path) -> Layout:
    text = as_plain_text(path, file, scratch, recipe.format.encoding)
    table = _find_table(text, file, recipe)
    width = len(table.header.names)
    layout = lay_out(file, table.first_line, table.header.names, recipe)
    layout.notes.append(f"{text.encoding} {table.description}")
    layout.is_code_page_guessed = text.is_code_page_guessed
    is_drawn = table.ruling or table.is_underlined
    if is_drawn or not _read_regular(connection, text, table.delimiter, table.last_line, width):
        drop_cells(connection)
        numbered = _rows_after(table.last_line, text, table, layout.skipped_rows)
        fill_cells(connection, width, numbered, strict=True)
    return layout


def rows(path: Path, file: str, recipe: Recipe, scratch: Path) -> Iterator[list[str]]:
    text = as_plain_text(path, file, scratch, recipe.format.encoding)
    for _, cells in _rows_after(0, text, _find_table(text, file, recipe), set()):
        yield cells


def _rows_after(
    line: int, text: Text, table: _Table, skipped: set[int]
) -> Iterator[tuple[int, list[str]]]:
    with text.path.open(encoding="utf-8-sig") as source:
        lines = islice(source, line, None)
        if table.ruling:
            yield from ruled_rows(lines, line + 1, table.ruling, skipped)
            return
        width = len(table.header.names)
        for number, _, cells in _records(lines, table.delimiter, width, line + 1):
            if not is_decoration(table.delimiter.join(cells)):
                yield number, cells


def _find_table(text: Text, file: str, recipe: Recipe) -> _Table:
    """Try every way to cut the first lines, and return the one that gives the best header."""
    with text.path.open(encoding="utf-8-sig") as source:
        top = list(islice(source, SEARCHED_ROWS))
    if not any(line.strip() for line in top):
        raise RefusedInput(located("is empty", file))
    finder, tables = HeaderFinder(recipe), []
    for position, ruling in rulings(top):
        header = finder.find([ruling.cut(top[position]) or []])
        tables.append(_Table(header, position + 1, position + 1, ruling=ruling))
    for delimiter in DELIMITERS:
        records = list(_records(top, delimiter, None, 1))
        header = finder.find([cells for _, _, cells in records])
        first, last = records[header.first][0], records[header.last][1]
        is_underlined = last < len(top) and is_rule(top[last])
        tables.append(_Table(header, first, last, delimiter, is_underlined=is_underlined))
    return max(tables, key=lambda table: table.header.rank)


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
