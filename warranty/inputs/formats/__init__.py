"""Choose a reader by what a file holds, not by its name. A new format comes in here."""

from pathlib import Path
from types import ModuleType

from warranty.inputs.cells import drop_cells
from warranty.inputs.formats import delimited, parquet, workbook
from warranty.inputs.header import Layout
from warranty.inputs.layouts.nevada import unpivot
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection

# A reader has `read`, which fills the table `cells`, and `headers`. Both take the file's path,
# the name to call it by, the recipe, and a folder for copies.
_BY_FIRST_BYTES = {b"PAR1": parquet, b"PK\x03\x04": workbook, b"\xd0\xcf\x11\xe0": workbook}


def read_cells(
    connection: Connection, path: Path, file: str, recipe: Recipe, scratch: Path
) -> Layout:
    drop_cells(connection)
    layout: Layout = _reader(path).read(connection, path, file, recipe, scratch)
    return unpivot(connection, layout) if recipe.input.name == "nevada" else layout


def read_headers(path: Path, file: str, recipe: Recipe, scratch: Path) -> list[str]:
    return list(_reader(path).headers(path, file, recipe, scratch))


def _reader(path: Path) -> ModuleType:
    with path.open("rb") as content:
        return _BY_FIRST_BYTES.get(content.read(4), delimited)
