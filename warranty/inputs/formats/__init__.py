"""Choose a reader by what a file holds, not by its name. A new format comes in here.

Parquet and delimited text go to DuckDB. Every other format opens as a `Book` of sheets.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from warranty.inputs.cells import drop_cells
from warranty.inputs.formats import archive, delimited, markup, parquet, sheets, workbook
from warranty.inputs.formats.book import Book
from warranty.inputs.header import Layout
from warranty.inputs.recipe import Recipe
from warranty.settings import Settings
from warranty.settings.reading import Format
from warranty.warehouse.connection import Connection, connect, run_sql

_SAMPLED_ROWS = 200


def read_cells(
    connection: Connection, path: Path, file: str, recipe: Recipe, scratch: Path
) -> Layout:
    """Fill the view `cells` with a file's table, and return its layout."""
    drop_cells(connection)
    path, member, recipe = archive.unpacked(path, file, recipe, scratch)
    if parquet.is_parquet(path):
        layout = parquet.read(connection, path, file, recipe, scratch)
    elif opening := _as_book(path, file, recipe):
        with opening as book:
            layout = sheets.read(connection, book, file, recipe)
    else:
        layout = delimited.read(connection, path, file, recipe, scratch)
    if member:
        layout.notes.insert(1, f'"{member}" of a zip file')
    return layout


def listed_sheets(path: Path, file: str, recipe: Recipe) -> list[str]:
    """Return the sheets, or a zip file's members, where `sheet` may ask for more than one."""
    wanted = recipe.format.sheet
    if not wanted or (isinstance(wanted, str) and "*" not in wanted):
        return []
    if opening := _as_book(path, file, recipe):
        with opening as book:
            names = book.names
    else:
        names = archive.members(path, file)
    return sheets.named_by_setting(names, file, recipe) if len(names) > 1 else []


def read_sample(
    path: Path, file: str, recipe: Recipe, scratch: Path
) -> tuple[list[str], list[list[str]]]:
    """Return a file's headers and its first rows, whether or not it has the needed columns."""
    with connect() as connection:
        run_sql(connection, "staging/cells")
        layout = read_cells(connection, path, file, recipe, scratch)
        query = f"select * exclude (source_row, fault) from cells limit {_SAMPLED_ROWS}"
        rows = connection.execute(query).fetchall()
    return layout.headers, [[cell or "" for cell in row] for row in rows]


def read_headers(path: Path, file: str, recipe: Recipe, scratch: Path) -> list[str]:
    return read_sample(path, file, recipe, scratch)[0]


def read_rows(
    path: Path, file: str, scratch: Path, sheet: str | None = None, encoding: str | None = None
) -> Iterator[list[str]]:
    """Yield every row of a text file or of a sheet, the first by default, headers and all."""
    plain = Recipe.of("claims", Settings())
    recipe = replace(plain, format=Format(sheet=sheet, encoding=encoding))
    path, _, recipe = archive.unpacked(path, file, recipe, scratch)
    if opening := _as_book(path, file, recipe):
        with opening as book:
            yield from sheets.rows(book, file, recipe)
    else:
        yield from delimited.rows(path, file, recipe, scratch)


def _as_book(path: Path, file: str, recipe: Recipe) -> AbstractContextManager[Book] | None:
    if workbook.is_workbook(path):
        return workbook.opened(path, file)
    if markup.is_markup(path):
        return markup.opened(path, file, recipe.format.encoding)
    return None
