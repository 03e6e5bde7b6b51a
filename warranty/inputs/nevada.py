"""Turn a Nevada chart's cells into rows: one for each cohort, and one for each cell of returns."""

from dataclasses import replace

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import drop_cells, fill_cells
from warranty.inputs.header import Layout
from warranty.warehouse.connection import Connection

_NO_RETURNS = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "."}
_ADDED = ("failed", "count", "is_return")


def unpivot(connection: Connection, layout: Layout) -> Layout:
    in_order = sorted(layout.columns.items(), key=lambda column: column[1])
    kept = {name: index for name, index in in_order if name not in _ADDED}
    # A mistyped period still counts as one, so that its returns are refused and not overlooked.
    periods = [
        index
        for index, header in enumerate(layout.headers)
        if index not in kept.values()
        and any(map(str.isdigit, header))
        and not header.lower().startswith(("total", "sum"))
    ]
    if not periods:
        cause = "has no column of returns: their headers must be periods, such as 2024-03"
        raise RefusedInput(located(cause, layout.file, layout.header_row))
    chart = connection.execute("from cells order by source_row").fetchall()
    rows = []
    for number, fault, *values in chart:
        cells = [(value or "").strip() for value in values]
        if fault:
            raise RefusedInput(located(fault, layout.file, number))
        if not any(cells) or (number == chart[-1][0] and not cells[kept["produced"]]):
            continue  # An empty row, or the totals without a label.
        if any(cells[index].lower() != wanted[0].lower() for index, wanted in layout.only.items()):
            continue
        cohort = [cells[index] for index in kept.values()]
        rows.append((number, [*cohort, "", "", "false"]))
        rows += [
            (number, [*cohort, layout.headers[index], cells[index], "true"])
            for index in periods
            if cells[index] not in _NO_RETURNS
        ]
    drop_cells(connection)
    fill_cells(connection, len(kept) + len(_ADDED), rows, strict=False)
    unused = [h for i, h in enumerate(layout.headers) if h and i not in {*kept.values(), *periods}]
    return replace(
        layout,
        headers=[*(layout.headers[index] for index in kept.values()), "period", "returns", ""],
        columns={name: index for index, name in enumerate([*kept, *_ADDED])},
        only={},
        notes=layout.notes + ([f"not used: {', '.join(unused)}"] if unused else []),
    )
