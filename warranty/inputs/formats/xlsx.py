"""The marks of an .xlsx sheet: errors, formulas without values, and currency formats."""

import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from warranty.inputs.cells import NO_STORED_VALUE
from warranty.inputs.formats.book import (
    Marks,
    attributes,
    check_extent,
    currency_of_format,
    local_name,
)

_ADDRESS = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,9})["']""")
_ERROR_OR_FORMULA = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")
_CHUNK, _OVERLAP = 1 << 20, 24
_TRUE = ("1", "true")


def check_size(path: Path, file: str) -> None:
    with ZipFile(path) as archive:
        for part in archive.namelist():
            if not part.startswith("xl/worksheets/"):
                continue
            rows, columns = 0, 0
            for chunk in _chunks(archive, part):
                if addresses := _ADDRESS.findall(chunk):
                    letters = {letters.decode() for letters, _ in addresses}
                    rows = max(rows, *(int(row) for _, row in addresses))
                    columns = max(columns, *map(_column_number, letters))
                check_extent(rows, columns, file)


def read_marks(path: Path, sheet: str) -> Marks:
    with ZipFile(path) as archive:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        marks = Marks(counts_days_from_1904=_is_set(book, "workbookPr", "date1904"))
        sheets = map(attributes, book.iterfind("{*}sheets/{*}sheet"))
        link = {each["name"]: each["id"] for each in sheets}[sheet]
        part = linked_part(archive, "xl/_rels/workbook.xml.rels", link)
        signs = _signs_by_style(archive)
        # Parsing the sheet a second time doubles the time to read it, and most have no marks.
        if signs or any(map(_ERROR_OR_FORMULA.search, _chunks(archive, part))):
            awaits_calculation = _is_set(book, "calcPr", "fullCalcOnLoad")
            _mark_cells(_cells(archive, part), signs, awaits_calculation, marks)
    return marks


def linked_part(archive: ZipFile, relationships: str, link: str) -> str:
    """Return the name of the part that the workbook refers to by this id."""
    listed = ElementTree.fromstring(archive.read(relationships))
    target = {each.attrib["Id"]: each.attrib["Target"] for each in listed}[link]
    part = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
    return {name.lower(): name for name in archive.namelist()}[part.lower()]


def _mark_cells(
    cells: Iterator[tuple[int, int, ElementTree.Element]],
    signs: dict[str, str],
    awaits_calculation: bool,
    marks: Marks,
) -> None:
    # A program that cannot calculate stores no value for a formula, or 0 for every one.
    zeros, has_results = [], False
    for row, column, cell in cells:
        stored = {local_name(child.tag): child.text for child in cell}
        if cell.get("t") == "e":
            marks.errors[row][column] = stored.get("v") or "#VALUE!"
        elif "f" in stored and cell.get("t") not in ("str", "inlineStr"):
            if not stored.get("v"):
                marks.errors[row][column] = NO_STORED_VALUE
            elif stored["v"] == "0":
                zeros.append((row, column))
            else:
                has_results = True
        if sign := signs.get(cell.get("s", "0")):
            marks.currencies[column][row] = sign
    if awaits_calculation and not has_results:
        for row, column in zeros:
            marks.errors[row][column] = NO_STORED_VALUE


def _cells(archive: ZipFile, part: str) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """Yield each cell's row and column, from 0. One without an address follows the last."""
    row = 0
    with archive.open(part) as sheet:
        for _, element in ElementTree.iterparse(sheet):
            if local_name(element.tag) != "row":
                continue
            row, column = int(element.get("r", row + 1)), 0
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = _column_number(letters) if letters else column + 1
                yield row - 1, column - 1, cell
            element.clear()


def _signs_by_style(archive: ZipFile) -> dict[str, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    signs = {
        each.get("numFmtId"): currency_of_format(each.get("formatCode", ""))
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(number): sign
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (sign := signs.get(style.get("numFmtId")))
    }


def _is_set(book: ElementTree.Element, tag: str, flag: str) -> bool:
    return any(element.get(flag) in _TRUE for element in book.iterfind("{*}" + tag))


def _chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    """Yield a part's bytes. Each chunk repeats the end of the last, so no short match is cut."""
    end = b""
    with archive.open(part) as content:
        while chunk := content.read(_CHUNK):
            yield end + chunk
            end = chunk[-_OVERLAP:]


def _column_number(letters: str) -> int:
    """A is 1, and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
