"""The marks of an .xlsb sheet: merged cells, errors and currency formats.

Each part of the file is a run of records. The format's specification is Microsoft's MS-XLSB.
"""

from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from struct import unpack_from
from zipfile import ZipFile

from xlrd import error_text_from_code

from warranty.inputs.formats.book import Marks, Merge, check_extent, currency_of_format
from warranty.inputs.formats.xlsx import linked_part


class _Record(IntEnum):
    ROW = 0
    BLANK = 1
    ERROR = 3
    FORMULA_ERROR = 11
    SHORT_BLANK = 12
    SHORT_ERROR = 14
    NUMBER_FORMAT = 44
    STYLE = 47
    WORKBOOK_PROPERTIES = 153
    SHEET = 156
    MERGE = 176
    START_OF_CELL_STYLES = 617


_CELLS = range(1, 12)  # Each starts with its column and its style, in four bytes each.
_SHORT_CELLS = range(12, 19)  # Each leaves out its column, which is the next.
_STYLE_BITS = 0xFFFFFF
_FROM_1904 = 0x1


def check_size(path: Path, file: str) -> None:
    with ZipFile(path) as archive:
        for part in archive.namelist():
            if part.startswith("xl/worksheets/") and part.endswith(".bin"):
                rows, columns = 0, 0
                for row, column, _, _ in _filled_cells(archive.read(part)):
                    rows, columns = max(rows, row + 1), max(columns, column + 1)
                check_extent(rows, columns, file)


def read_marks(path: Path, sheet: str) -> Marks:
    marks, links = Marks(), {}
    with ZipFile(path) as archive:
        for kind, data in _records(archive.read("xl/workbook.bin")):
            if kind == _Record.WORKBOOK_PROPERTIES:
                marks.counts_days_from_1904 = bool(data[0] & _FROM_1904)
            elif kind == _Record.SHEET:
                link, end = _text_at(data, 8)
                links[_text_at(data, end)[0]] = link
        signs = _signs_by_style(archive)
        content = archive.read(linked_part(archive, "xl/_rels/workbook.bin.rels", links[sheet]))
    for kind, data in _records(content):
        if kind == _Record.MERGE:
            first_row, last_row, column = unpack_from("<3I", data)
            marks.merges.append(Merge(column, first_row, last_row))
    for row, column, kind, data in _filled_cells(content):
        (style,) = unpack_from("<I", data)
        if kind in (_Record.ERROR, _Record.FORMULA_ERROR, _Record.SHORT_ERROR):
            (code,) = unpack_from("<B", data, 4)
            marks.errors[row][column] = error_text_from_code.get(code, "#VALUE!")
        elif sign := signs.get(style & _STYLE_BITS):
            marks.currencies[column][row] = sign
    return marks


def _filled_cells(content: bytes) -> Iterator[tuple[int, int, int, bytes]]:
    """Yield each cell's row, column and kind of record, and its style followed by its value."""
    row, column = 0, -1
    for kind, data in _records(content):
        if kind == _Record.ROW:
            row, column = unpack_from("<I", data)[0], -1
        elif kind in _CELLS:
            column, data = unpack_from("<I", data)[0], data[4:]
        elif kind in _SHORT_CELLS:
            column += 1
        if _Record.BLANK < kind < _SHORT_CELLS.stop and kind != _Record.SHORT_BLANK:
            yield row, column, kind, data


def _signs_by_style(archive: ZipFile) -> dict[int, str | None]:
    if "xl/styles.bin" not in archive.namelist():
        return {}
    signs = {}
    formats_of_styles: list[int] = []
    for kind, data in _records(archive.read("xl/styles.bin")):
        if kind == _Record.NUMBER_FORMAT:
            signs[unpack_from("<H", data)[0]] = currency_of_format(_text_at(data, 2)[0])
        elif kind == _Record.START_OF_CELL_STYLES:
            formats_of_styles.clear()  # Those before it are named styles, which no cell refers to.
        elif kind == _Record.STYLE:
            formats_of_styles.append(unpack_from("<2H", data)[1])
    return {style: signs.get(number) for style, number in enumerate(formats_of_styles)}


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(content):
        kind, position = _number_at(content, position)
        size, position = _number_at(content, position)
        yield kind, content[position : position + size]
        position += size


def _number_at(content: bytes, position: int) -> tuple[int, int]:
    """Return a number and its end. Each byte holds seven bits, and says whether more follow."""
    number = 0
    for count, byte in enumerate(content[position : position + 4]):
        number |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return number, position + count + 1
    raise EOFError("a record is cut short")


def _text_at(data: bytes, position: int) -> tuple[str, int]:
    """Return a text and its end. Its length in characters comes first."""
    start = position + 4
    end = start + 2 * unpack_from("<I", data, position)[0]
    return data[start:end].decode("utf-16-le", "replace"), end
