"""Production with periods across: each of its cells becomes a row."""

from warranty.inputs.dates.text import is_month_name, read_date
from warranty.inputs.header import Layout
from warranty.inputs.layouts.across import NOTHING, fetch_table, period_columns, store_unpivoted
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection


def has_periods_across(layout: Layout, recipe: Recipe) -> bool:
    if recipe.input.name != "production" or "produced" in {*layout.columns, *recipe.constants}:
        return False
    readings = [read_date(layout.headers[index]) for index in period_columns(layout)]
    periods = [each for each in readings if each.is_dated or each.number is not None]
    return len(periods) > len(readings) / 2 or len(_month_names(layout)) > 1


def unpivot(connection: Connection, layout: Layout, recipe: Recipe) -> Layout:
    # Under the header "month", a month's name finds the column of years beside it.
    months = _month_names(layout)
    across = months or period_columns(layout)
    added = ("month" if months else "produced", "units")
    rows = (
        (number, cells, [layout.headers[index], cells[index]])
        for number, cells in fetch_table(connection, layout).items()
        for index in across
        if cells[index] not in NOTHING
    )
    long = store_unpivoted(connection, layout, recipe, across, added, rows)
    long.headings = dict.fromkeys(("produced", "units"), len(long.headers) - len(added))
    long.notes.append(f"{len(across):,} periods across")
    return long


def _month_names(layout: Layout) -> list[int]:
    return [index for index, header in layout.unused().items() if is_month_name(header)]
