"""Read one sheet of an Excel workbook."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import fill_cells
from warranty.inputs.header import (
    SEARCHED_ROWS,
    Layout,
    best_header,
    header_key,
    lay_out,
    match_columns,
)
from warranty.inputs.limits import MAX_SHEET_CELLS, MAX_WORKBOOK_BYTES
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection
from warranty.words import listing

_CELL_ADDRESS = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,9})["']""")


def read(connection: Connection, path: Path, file: str, recipe: Recipe, scratch: Path) -> Layout:
    others, sheet, position, names = _find_sheet(path, file, recipe)
    layout = lay_out(file, position + 1, names, recipe)
    layout.notes.insert(
        0, f'Excel sheet "{sheet.name}"' + f", not {listing(others)}" * bool(others)
    )
    is_amount = [index in layout.amounts for index in range(len(names))]
    rows = (
        (number, [*map(_text, row, is_amount)])
        for number, row in islice(enumerate(_rows(sheet), 1), position + 1, None)
    )
    fill_cells(connection, len(names), rows, strict=False)
    return layout


def headers(path: Path, file: str, recipe: Recipe, scratch: Path) -> list[str]:
    return _find_sheet(path, file, recipe)[-1]


def _find_sheet(
    path: Path, file: str, recipe: Recipe
) -> tuple[list[str], CalamineSheet, int, list[str]]:
    """Return the other sheets' names, the one to read, its header row, and the headers."""
    try:
        _check_size(path, file)
        with path.open("rb") as content:
            workbook = CalamineWorkbook.from_filelike(content)
        names = workbook.sheet_names
        setting = f"`sheet` under [formats.{recipe.input.name}]"
        wanted = header_key(recipe.format.sheet or recipe.input.name)
        named = [name for name in names if header_key(name) == wanted]
        if recipe.format.sheet and not named:
            raise RefusedInput(located(f'has no sheet "{recipe.format.sheet}", only {names}', file))
        found = [_with_header(workbook.get_sheet_by_name(name), recipe) for name in named or names]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise RefusedInput(located(f"is not a readable Excel workbook ({error})", file)) from None
    filled = [each for each in found if each[2]]
    fitting = [each for each in filled if not match_columns(each[2], recipe)[1]]
    if not filled:
        raise RefusedInput(located("is empty", file))
    if len(fitting) > 1:
        sheets = ", ".join(f'"{sheet.name}"' for sheet, _, _ in fitting)
        raise RefusedInput(located(f"sheets {sheets} could each be meant; set {setting}", file))
    chosen = (fitting or filled)[0]
    return [f'"{name}"' for name in names if name != chosen[0].name], *chosen


def _with_header(sheet: CalamineSheet, recipe: Recipe) -> tuple[CalamineSheet, int, list[str]]:
    top = [[*map(_text, row)] for row in islice(_rows(sheet), SEARCHED_ROWS)]
    position = best_header(top, recipe)[2]
    return sheet, position, top[position] if top else []


def _rows(sheet: CalamineSheet) -> Iterator[list[Any]]:
    return iter(sheet.iter_rows() if sheet.start else [])


def _text(value: Any, is_amount: bool = False) -> str:
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        text = f"{value:.15g}"
        # A fourth decimal keeps a numeric cell from being taken for thousands.
        return f"{text}0" if is_amount and text[-4:-3] == "." else text
    return str(value)


def _check_size(path: Path, file: str) -> None:
    """Refuse a workbook that would not fit in memory, before any of it is loaded."""
    too_large = f"is larger than {MAX_WORKBOOK_BYTES:,} bytes unpacked; export it as CSV"
    if path.stat().st_size > MAX_WORKBOOK_BYTES:
        raise RefusedInput(located(too_large, file))
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise RefusedInput(located("is an archive, but not an .xlsx workbook", file))
        if sum(member.file_size for member in archive.infolist()) > MAX_WORKBOOK_BYTES:
            raise RefusedInput(located(too_large, file))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and _extent(archive, name) > MAX_SHEET_CELLS:
                cause = f"has a sheet of more than {MAX_SHEET_CELLS:,} cells; export it as CSV"
                raise RefusedInput(located(cause, file))


def _extent(archive: zipfile.ZipFile, name: str) -> int:
    """Return last row times last column: the reader fills in every cell between."""
    rows, columns, carried = 0, 0, b""
    with archive.open(name) as sheet:
        while (chunk := sheet.read(1 << 20)) and rows * columns <= MAX_SHEET_CELLS:
            addresses = _CELL_ADDRESS.findall(carried + chunk)
            carried = chunk[-24:]
            rows = max([rows, *(int(row) for _, row in addresses)])
            for letters in {letters for letters, _ in addresses}:
                column = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters)))
                columns = max(columns, column)
    return rows * columns
