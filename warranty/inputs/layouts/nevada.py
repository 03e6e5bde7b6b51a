"""Turn a Nevada chart's cells into rows: one for each cohort, and one for each cell of returns."""

import re
from dataclasses import replace

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import drop_cells, fill_cells
from warranty.inputs.header import Layout
from warranty.warehouse.connection import Connection

_NO_RETURNS = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "."}
_ADDED = ("failed", "count", "is_return")
_TOTAL = re.compile(r"\b(?:total|sum|gesamt)", re.IGNORECASE)

Chart = dict[int, list[str]]  # Each row's cells, by its number.


def unpivot(connection: Connection, layout: Layout) -> Layout:
    in_order = sorted(layout.columns.items(), key=lambda column: column[1])
    kept = {name: index for name, index in in_order if name not in _ADDED}
    used = {*kept.values(), *layout.only}
    # A mistyped period still counts as one, so that its returns are refused and not overlooked.
    periods = [
        index
        for index, header in enumerate(layout.headers)
        if index not in used and any(map(str.isdigit, header)) and not _TOTAL.search(header)
    ]
    if not periods:
        cause = "has no column of returns: their headers must be periods, such as 2024-03"
        raise RefusedInput(located(cause, layout.file, layout.header_row))
    rows = []
    for number, cells in _cohorts(connection, layout, periods).items():
        cohort = [cells[index] for index in kept.values()]
        rows.append((number, [*cohort, "", "", "false"]))
        rows += [
            (number, [*cohort, layout.headers[index], cells[index], "true"])
            for index in periods
            if cells[index] not in _NO_RETURNS
        ]
    drop_cells(connection)
    fill_cells(connection, len(kept) + len(_ADDED), rows, strict=False)
    unused = [h for i, h in enumerate(layout.headers) if h and i not in {*used, *periods}]
    return replace(
        layout,
        headers=[*(layout.headers[index] for index in kept.values()), "period", "returns", ""],
        columns={name: index for index, name in enumerate([*kept, *_ADDED])},
        only={},
        notes=layout.notes + ([f"not used: {', '.join(unused)}"] if unused else []),
    )


def _cohorts(connection: Connection, layout: Layout, periods: list[int]) -> Chart:
    """Return the rows that are wanted, less any total that has no label."""
    chart: Chart = {}
    for number, fault, *values in connection.execute("from cells order by source_row").fetchall():
        if fault:
            raise RefusedInput(located(fault, layout.file, number))
        cells = [(value or "").strip() for value in values]
        is_labelled = any(cells[i] for name, i in layout.columns.items() if name != "units")
        sums = (sum(_digits(above[i]) for above in chart.values()) for i in periods)
        if is_labelled or any(
            _digits(cells[i]) != total for i, total in zip(periods, sums, strict=True)
        ):
            chart |= {number: cells} if any(cells) else {}
        elif any(cells):
            layout.notes.append(f"skipped as a total: row {number}")
    wanted = {
        number: cells
        for number, cells in chart.items()
        if all(cells[i].lower() in map(str.lower, values) for i, values in layout.only.items())
    }
    if layout.only:
        layout.notes.append(f"{len(chart) - len(wanted):,} rows left out by [only.nevada]")
    return wanted


def _digits(cell: str) -> int:
    return int(re.sub(r"\D", "", cell) or 0)
