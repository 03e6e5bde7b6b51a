"""One file's way into `raw`: its cells as text, then its rows typed."""

import json
from dataclasses import asdict
from pathlib import Path

from warranty.inputs.convert import convert
from warranty.inputs.formats import read_cells
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection


def parse_file(
    connection: Connection, path: Path, file: str, recipe: Recipe, file_id: int, scratch: Path
) -> tuple[int, str]:
    """Append the file's rows to its raw table. Return their number, and how it was read as JSON."""
    layout = read_cells(connection, path, file, recipe, scratch)
    converted = convert(connection, layout, recipe, file_id)
    reading = {
        "notes": layout.notes,
        "doubts": [asdict(doubt) for doubt in layout.doubts],
        "headers": layout.headers,
        "columns": {name: layout.headers[index] for name, index in layout.columns.items()},
        "dates": {
            name: {"is_numbered": column.is_numbered, "month_days": column.month_days}
            for name, column in converted.dates.items()
        },
    }
    return converted.rows, json.dumps(reading)
