"""Turn a Nevada chart's cells into rows: one for each cohort, and one for each cell of returns."""

import re
from collections.abc import Iterator

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import replace_cells
from warranty.inputs.dates.text import read_date
from warranty.inputs.header import Layout
from warranty.inputs.layouts.across import (
    NOTHING,
    Table,
    fetch_table,
    period_columns,
    store_unpivoted,
)
from warranty.inputs.layouts.ages import has_ages_across, periods_of_return
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection

# The first has no name: it keeps each cell's own header, for messages.
_ADDED = ("", "failed", "count", "is_return")


def unpivot(connection: Connection, layout: Layout, recipe: Recipe) -> Layout:
    across = period_columns(layout)
    if "produced" not in layout.columns and across and len(layout.unused()) == len(across):
        layout = _with_numbered_cohorts(connection, layout, recipe, across)
    if layout.faults:
        raise layout.refusal()
    if not across:
        cause = (
            "has no column of returns: their headers must be periods, such as 2024-03, or ages,"
            " such as MIS 3"
        )
        raise RefusedInput(located(cause, layout.file, layout.header_row))
    chart = _without_bare_totals(fetch_table(connection, layout), layout, across)
    failed = {(number, index): layout.headers[index] for number in chart for index in across}
    if has_ages_across(chart, across, layout, recipe):
        failed = periods_of_return(connection, chart, across, layout, recipe)

    def rows() -> Iterator[tuple[int, list[str], list[str]]]:
        for number, cells in chart.items():
            yield number, cells, ["", "", "", "false"]
            for index in across:
                if cells[index] not in NOTHING and (number, index) in failed:
                    returns = [layout.headers[index], failed[number, index], cells[index], "true"]
                    yield number, cells, returns

    long = store_unpivoted(connection, layout, recipe, across, _ADDED, rows())
    long.headings = dict.fromkeys(("failed", "count"), len(long.headers) - len(_ADDED))
    return long


def _with_numbered_cohorts(
    connection: Connection, layout: Layout, recipe: Recipe, across: list[int]
) -> Layout:
    """Number the rows of a chart without dates, as Minitab's: each is the next period's cohort."""
    first = read_date(layout.headers[across[0]]).number
    if first is None or "produced" in {*recipe.constants, *recipe.headers}:
        return layout
    # As in other charts, the first returns come in the period after the first shipment.
    start = max(first - 1, 0)
    cohort = f"({start} + row_number() over (order by source_row) - 1)::varchar"
    is_cohort = " or ".join(
        f"number_in(c{i}, '.') is not null" for i in layout.positions_of("units")
    )
    replace_cells(
        connection,
        f"select *, if({is_cohort or 'true'}, {cohort}, null) as c{len(layout.headers)} from cells",
    )
    layout.notes.append(f"its rows are the cohorts of periods {start}, {start + 1} and so on")
    return layout.with_headers([*layout.headers, "produced"], recipe)


def _without_bare_totals(chart: Table, layout: Layout, across: list[int]) -> Table:
    """Leave out a row without a label that adds up the rows above it."""
    labels = [layout.columns.get(name) for name in ("product", "produced", "component")]
    kept: Table = {}
    for number, cells in chart.items():
        is_total = not any(cells[index] for index in labels if index is not None) and all(
            _digits(cells[index]) == sum(_digits(above[index]) for above in kept.values())
            for index in across
        )
        if is_total:
            layout.skipped_rows.add(number)
        else:
            kept[number] = cells
    return kept


def _digits(cell: str) -> int:
    return int(re.sub(r"\D", "", cell) or 0)
