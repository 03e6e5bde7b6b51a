"""Open what many systems name .xls: a web page, a web archive (MHTML) or Excel 2003's XML."""

import email
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from html.parser import HTMLParser
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import NO_STORED_VALUE
from warranty.inputs.formats.book import (
    Book,
    Marks,
    Merge,
    Sheet,
    attributes,
    check_bytes,
    check_extent,
    currency_of_format,
    local_name,
)
from warranty.inputs.formats.decode import decode_all, first_text
from warranty.inputs.limits import MAX_COLUMNS

_TAG = re.compile(
    r"\W*<(?:\?xml|!doctype|!--|html|head|meta|style|body|div|table|workbook)", re.IGNORECASE
)
_WEB_ARCHIVE = re.compile(r"(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?mime-version:", re.IGNORECASE)
_DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_DECLARED_WITHIN = 4096
_XML_SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"


def is_markup(path: Path) -> bool:
    start = first_text(path)
    return bool(_TAG.match(start) or _WEB_ARCHIVE.match(start))


@contextmanager
def opened(path: Path, file: str, encoding: str | None) -> Iterator[Book]:
    check_bytes(path.stat().st_size, file)
    content = path.read_bytes()
    if _WEB_ARCHIVE.match(first_text(path)):
        kind, grids = "MHTML", _archived_pages(content, file, encoding)
    else:
        text = _decoded(content, file, encoding)
        if _XML_SPREADSHEET in text and re.search(r"<(?:\w+:)?Workbook\b", text):
            kind, grids = "Excel XML", _xml_sheets(text, file)
        else:
            kind, grids = "HTML", {"": _page(text, file)}
    sheets = {name: grid.as_sheet(name) for name, grid in grids.items() if grid.rows}
    if not sheets:
        cause = "is a web page or XML without a table in it; export it as CSV or as a workbook"
        raise RefusedInput(located(cause, file))
    yield Book(kind, list(sheets), sheets.__getitem__)


class _Grid:
    """A sheet that is built up cell by cell."""

    def __init__(self, file: str) -> None:
        self.rows: list[list[Any]] = []
        self.marks = Marks()
        self._file, self._width = file, 1

    def put(self, row: int, column: int, value: Any, height: int) -> None:
        self._width = max(self._width, column + 1)
        check_extent(max(len(self.rows), row + 1), self._width, self._file)
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = value
        if height > 1:
            self.marks.merges.append(Merge(column, row, row + height - 1))

    def as_sheet(self, name: str) -> Sheet:
        return Sheet(name, lambda: self.rows, lambda: self.marks)


class _Tables(HTMLParser):
    """Lays a page's tables one under another: a long list is often cut into several."""

    def __init__(self, grid: _Grid) -> None:
        super().__init__()
        self._grid = grid
        self._row, self._column = -1, 0
        self._covered_until: dict[int, int] = {}  # By column, the last row of a cell from above.
        self._texts: list[str] | None = None  # Of the open cell.
        self._height, self._width = 1, 1
        self._is_in_script = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.close_cell()  # Its end tag may be left out.
        if tag == "table":
            self._covered_until = {}
        elif tag == "tr":
            self._row, self._column = self._row + 1, 0
        elif tag in ("td", "th"):
            self._row, self._texts = max(self._row, 0), []
            self._height = _count(dict(attrs).get("rowspan"), 1)
            self._width = min(_count(dict(attrs).get("colspan"), 1), MAX_COLUMNS)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        self._is_in_script = tag in ("script", "style")

    def handle_endtag(self, tag: str) -> None:
        self._is_in_script = False
        if tag in ("table", "tr", "td", "th"):
            self.close_cell()

    def handle_data(self, data: str) -> None:
        if self._texts is not None and not self._is_in_script:
            self._texts.append(data)

    def close_cell(self) -> None:
        if self._texts is None:
            return
        while self._covered_until.get(self._column, -1) >= self._row:
            self._column += 1
        text, self._texts = " ".join("".join(self._texts).split()), None
        self._grid.put(self._row, self._column, text, self._height)
        for column in range(self._column, self._column + self._width):
            self._covered_until[column] = self._row + self._height - 1
        self._column += self._width


def _page(text: str, file: str) -> _Grid:
    parser = _Tables(grid := _Grid(file))
    parser.feed(text)
    parser.close()
    parser.close_cell()
    return grid


def _archived_pages(content: bytes, file: str, encoding: str | None) -> dict[str, _Grid]:
    pages = {}
    for number, part in enumerate(email.message_from_bytes(content).walk()):
        payload = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(payload, bytes):
            name = Path(str(part.get("Content-Location", f"page {number}"))).stem
            text = _decoded(payload, file, encoding or part.get_content_charset())
            pages[name] = _page(text, file)
    return pages


def _decoded(content: bytes, file: str, encoding: str | None) -> str:
    declared = _DECLARED.search(content[:_DECLARED_WITHIN])
    return decode_all(content, file, encoding or (declared[1].decode() if declared else None))


def _xml_sheets(text: str, file: str) -> dict[str, _Grid]:
    try:
        book = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise RefusedInput(located(f"is damaged or cut short ({error})", file)) from None
    signs = {
        attributes(style).get("ID"): currency_of_format(attributes(number).get("Format", ""))
        for style in book.iterfind("{*}Styles/{*}Style")
        for number in style.iterfind("{*}NumberFormat")
    }
    grids = {}
    for sheet in book.iterfind("{*}Worksheet"):
        grids[attributes(sheet).get("Name", "")] = grid = _Grid(file)
        grid.marks.counts_days_from_1904 = book.find("{*}ExcelWorkbook/{*}Date1904") is not None
        for row, column, cell in _xml_cells(sheet):
            said = attributes(cell)
            grid.put(row, column, _xml_value(cell), 1 + _count(said.get("MergeDown"), 0))
            if sign := signs.get(said.get("StyleID")):
                grid.marks.currencies[column][row] = sign
    return grids


def _xml_cells(sheet: ElementTree.Element) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """Yield each cell's row and column, from 0. One without an index follows the last."""
    row = 0
    for line in sheet.iterfind("{*}Table/{*}Row"):
        row, column = _count(attributes(line).get("Index"), row + 1), 0
        for cell in line.iterfind("{*}Cell"):
            column = _count(attributes(cell).get("Index"), column + 1)
            yield row - 1, column - 1, cell
            column += _count(attributes(cell).get("MergeAcross"), 0)
        row += _count(attributes(line).get("Span"), 0)


def _xml_value(cell: ElementTree.Element) -> Any:
    data = next((child for child in cell if local_name(child.tag) == "Data"), None)
    if data is None:
        return NO_STORED_VALUE if "Formula" in attributes(cell) else ""
    text, kind = "".join(data.itertext()), attributes(data).get("Type")
    try:
        if kind == "Number":
            return float(text)
        return date.fromisoformat(text[:10]) if kind == "DateTime" else text
    except ValueError:
        return text


def _count(text: str | None, default: int) -> int:
    """Return an attribute's positive whole number, or the default."""
    return int(text) if text and re.fullmatch(r"[1-9]\d{0,8}", text) else default
