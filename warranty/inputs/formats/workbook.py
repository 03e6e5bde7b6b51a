"""Open a workbook. Calamine gives the values of every format; a module for each gives the marks."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError

import warranty.inputs.formats.ods as ods
import warranty.inputs.formats.xls as xls
import warranty.inputs.formats.xlsb as xlsb
import warranty.inputs.formats.xlsx as xlsx
from warranty.errors import RefusedInput, located
from warranty.inputs.formats.book import Book, Marks, Merge, Sheet, check_bytes

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")
_HAS_PASSWORD = (
    "is protected by a password or a sensitivity label; open it and save a copy without one"
)
_DAMAGE = (
    CalamineError,
    EOFError,
    KeyError,  # A part of the zip file is missing.
    ParseError,
    RuntimeError,
    struct.error,
    zipfile.BadZipFile,
    zlib.error,
)


class _Format(Protocol):
    def check_size(self, path: Path, file: str) -> None: ...
    def read_marks(self, path: Path, sheet: str) -> Marks: ...


_BY_PART: dict[str, _Format] = {
    "xl/workbook.xml": xlsx,
    "xl/workbook.bin": xlsb,
    "content.xml": ods,
}


def is_workbook(path: Path) -> bool:
    with path.open("rb") as content:
        start = content.read(4)
    if start != _ZIP:
        return start == _COMPOUND_FILE
    try:
        with zipfile.ZipFile(path) as archive:
            return not _BY_PART.keys().isdisjoint(archive.namelist())
    except zipfile.BadZipFile:
        return False


@contextmanager
def opened(path: Path, file: str) -> Iterator[Book]:
    try:
        kind = _checked_format(path, file)
        with path.open("rb") as content:
            workbook = CalamineWorkbook.from_filelike(content)

        def sheet(name: str) -> Sheet:
            values = workbook.get_sheet_by_name(name)

            def marks() -> Marks:
                found = kind.read_marks(path, name)
                for (first_row, column), (last_row, _) in values.merged_cell_ranges or ():
                    found.merges.append(Merge(column, first_row, last_row))
                return found

            return Sheet(name, lambda: _rows(values), marks)

        yield Book("OpenDocument" if kind is ods else "Excel", workbook.sheet_names, sheet)
    except _DAMAGE as error:
        if isinstance(error, PasswordError) or _ENCRYPTED_STREAM in path.read_bytes():
            raise RefusedInput(located(_HAS_PASSWORD, file)) from None
        raise RefusedInput(located(f"is not a readable workbook ({error})", file)) from None


def _checked_format(path: Path, file: str) -> _Format:
    """Return the format, having refused a workbook that would not fit in memory."""
    check_bytes(path.stat().st_size, file)
    with path.open("rb") as content:
        # By its start: Excel keeps a small zip file at the end of every .xls.
        if content.read(4) == _COMPOUND_FILE:
            return xls
    with zipfile.ZipFile(path) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), file)
        kind = next(kind for part, kind in _BY_PART.items() if part in archive.namelist())
        if kind is ods and ods.is_encrypted(archive):
            raise PasswordError
    kind.check_size(path, file)
    return kind


def _rows(sheet: CalamineSheet) -> Iterator[list[Any]]:
    if sheet.start:
        # Calamine leaves out the empty columns on the left, though not the empty rows above.
        margin = [""] * sheet.start[1]
        for row in sheet.iter_rows():
            yield margin + row
