"""One file's way into `raw`: its cells as text, rearranged, typed, and looked over."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from warranty.inputs.code_pages import doubt_code_page
from warranty.inputs.convert import cells_by_name, convert
from warranty.inputs.counts import check_counts, check_produced_is_a_date
from warranty.inputs.currency import unread_currencies
from warranty.inputs.dates.columns import DateColumn, read_dates
from warranty.inputs.formats import read_cells
from warranty.inputs.furniture import drop_furniture, skip_repeated_headers
from warranty.inputs.header import Layout, header_key
from warranty.inputs.layouts import rearranged
from warranty.inputs.numbers import decimal_marks
from warranty.inputs.recipe import Recipe
from warranty.inputs.totals import skip_dated_totals
from warranty.inputs.unused import doubt_unused_columns, has_line_column, year_columns
from warranty.inputs.wanted import filtered_values, left_out_ids, select_wanted
from warranty.warehouse.connection import Connection, fetch_value
from warranty.words import listing


def parse_file(
    connection: Connection, path: Path, file: str, recipe: Recipe, file_id: int, scratch: Path
) -> tuple[int, str]:
    """Append the file's rows to its raw table. Return their number, and how it was read as JSON."""
    layout = read_cells(connection, path, file, recipe, scratch)
    skip_repeated_headers(connection, layout)
    layout = rearranged(connection, layout, recipe)
    select_wanted(connection, layout)
    check_produced_is_a_date(connection, layout, recipe)
    layout.notes += _renamings(layout)

    dates = read_dates(connection, cells_by_name(layout, recipe, "date"), layout, recipe)
    amounts = cells_by_name(layout, recipe, "number", "whole")
    marks = decimal_marks(connection, amounts, layout, recipe)
    skip_dated_totals(connection, layout, recipe, marks)
    select_wanted(connection, layout)
    convert(connection, layout, recipe, dates, marks, file_id)
    drop_furniture(connection, recipe.input, layout, file_id)
    select_wanted(connection, layout)

    if skipped := [str(row) for row in sorted(layout.skipped_rows)]:
        layout.notes.append(
            f"skipped as a total, footer or repeated header: row {listing(skipped, 10)}"
        )
    filters = filtered_values(connection, layout, recipe)
    check_counts(connection, layout, recipe, file_id)
    doubt_code_page(connection, layout, recipe)
    doubt_unused_columns(connection, layout, recipe, dates)
    reading = {
        "notes": layout.notes,
        "doubts": [asdict(doubt) for doubt in layout.doubts],
        "headers": layout.headers,
        "columns": {name: layout.header_of(name) for name in layout.columns},
        "attributes": [
            name
            for name, index in zip(recipe.attributes, layout.attributes, strict=True)
            if index is not None
        ],
        "dates": {name: _told_of(name, column, layout) for name, column in dates.items()},
        "filters": filters,
        "left_out_ids": left_out_ids(connection, layout),
        "has_line_column": has_line_column(layout),
        "unread_currencies": unread_currencies(connection, layout, recipe),
    }
    rows = f"select count(*) from raw.{recipe.input.name} where file_id = {file_id}"
    return fetch_value(connection, rows), json.dumps(reading)


def _renamings(layout: Layout) -> list[str]:
    return [
        f'"{layout.header_of(name)}" is {name}'
        for name in layout.columns
        if header_key(layout.header_of(name)) != header_key(name)
    ]


def _told_of(name: str, column: DateColumn, layout: Layout) -> dict[str, Any]:
    """Return what staging needs to know of a date column, to compare it with other files'."""
    years = [layout.headers[index] for index in year_columns(layout, name)]
    return {
        "is_numbered": column.is_numbered,
        "fits_pattern": column.fits_pattern,
        "example": next(iter(column.periods), None),
        "year_header": years[0] if years else None,
    }
