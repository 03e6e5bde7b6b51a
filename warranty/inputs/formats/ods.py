"""The marks of an OpenDocument sheet: merged cells, errors and currencies."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

from warranty.inputs.cells import NO_STORED_VALUE
from warranty.inputs.formats.book import Marks, Merge, attributes, check_extent, local_name

_MANIFEST = "META-INF/manifest.xml"


class _Block(NamedTuple):
    """A filled cell, with all the places where it is repeated."""

    sheet: str
    rows: range
    columns: range
    cell: ElementTree.Element


def is_encrypted(archive: ZipFile) -> bool:
    return _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST)


def check_size(path: Path, file: str) -> None:
    widths: dict[str, int] = {}
    for block in _blocks(path):
        widths[block.sheet] = max(widths.get(block.sheet, 0), block.columns.stop)
        check_extent(block.rows.stop, widths[block.sheet], file)


def read_marks(path: Path, sheet: str) -> Marks:
    marks = Marks()
    for block in _blocks(path):
        if block.sheet != sheet:
            continue
        said, error = attributes(block.cell), _error(block.cell)
        rows_spanned = int(said.get("number-rows-spanned", 1))
        for row, column in product(block.rows, block.columns):
            if rows_spanned > 1:
                marks.merges.append(Merge(column, row, row + rows_spanned - 1))
            if error:
                marks.errors[row][column] = error
            if "currency" in said:
                marks.currencies[column][row] = said["currency"]
    return marks


def _error(cell: ElementTree.Element) -> str | None:
    # Two namespaces each give the type, and only LibreOffice's own says "error".
    types = [value for key, value in cell.items() if local_name(key) == "value-type"]
    if "error" in types:
        shown = "".join(cell.itertext()).strip()
        return shown if shown.startswith("#") else "#VALUE!"
    if "formula" in attributes(cell) and not types and not len(cell):
        return NO_STORED_VALUE
    return None


def _blocks(path: Path) -> Iterator[_Block]:
    sheet, row = "", 0
    with ZipFile(path) as archive, archive.open("content.xml") as content:
        for event, element in ElementTree.iterparse(content, events=("start", "end")):
            step = event, local_name(element.tag)
            if step == ("start", "table"):
                sheet, row = attributes(element).get("name", ""), 0
            elif step == ("end", "table-row"):
                rows = range(row, row + int(attributes(element).get("number-rows-repeated", 1)))
                row, column = rows.stop, 0
                for cell in element:
                    said = attributes(cell)
                    columns = range(column, column + int(said.get("number-columns-repeated", 1)))
                    column = columns.stop
                    if len(cell) or "value-type" in said or "formula" in said:
                        yield _Block(sheet, rows, columns, cell)
                element.clear()
