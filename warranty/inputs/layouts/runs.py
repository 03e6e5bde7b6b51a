"""Turn a table of runs, with a column for each variable, into a row for each run and variable."""

import re
from dataclasses import replace

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import drop_cells, fill_cells
from warranty.inputs.header import Layout
from warranty.warehouse.connection import Connection

_ADDED = ("variable", "value")
# Enough to tell a column of numbers from one of notes. The numbers themselves are read later.
_NUMBER = re.compile(r"[-+\N{MINUS SIGN}]?[\d.,'\s]*\d[.,]?([eE][-+]?\d+)?")
# Columns that only number the runs.
_COUNTER = re.compile(r"(run|trial|case|test)?[ _]*(#|no\.?|number|id)?", re.IGNORECASE)


def unpivot(connection: Connection, layout: Layout) -> Layout:
    """Take every column of numbers that is not one of ours for a variable."""
    own = {name: index for name, index in layout.columns.items() if name not in _ADDED}
    runs = _runs(connection, layout)
    variables = [
        index
        for index, header in replace(layout, columns=own).unused().items()
        if not _COUNTER.fullmatch(header) and _holds_numbers([run[index] for run in runs.values()])
    ]
    rows = []
    for number, cells in runs.items():
        filled = [index for index in variables if cells[index]]
        for index in filled:
            if not _NUMBER.fullmatch(cells[index]):
                cause = f'"{cells[index][:60]}" is not a number'
                raise RefusedInput(located(cause, layout.file, number, layout.headers[index]))
            rows.append((number, [*cells, layout.headers[index], cells[index]]))
        if not filled:
            rows.append((number, cells))
    width = len(layout.headers)
    drop_cells(connection)
    fill_cells(connection, width + len(_ADDED), rows, strict=False)
    # The variables' own columns lose their headers, so that they are not reported as unused.
    headers = ["" if index in variables else text for index, text in enumerate(layout.headers)]
    added = {name: width + offset for offset, name in enumerate(_ADDED)}
    return replace(layout, headers=[*headers, *_ADDED], columns=own | added)


def _runs(connection: Connection, layout: Layout) -> dict[int, list[str]]:
    """Return each row's cells by its number, less any repeat of the header."""
    runs = {}
    for number, fault, *values in connection.execute("from cells order by source_row").fetchall():
        if fault:
            raise RefusedInput(located(fault, layout.file, number))
        cells = [" ".join((value or "").split()) for value in values]
        if cells != layout.headers:
            runs[number] = cells
    return runs


def _holds_numbers(cells: list[str]) -> bool:
    numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
    return 2 * len(numbers) > sum(cell != "" for cell in cells)
