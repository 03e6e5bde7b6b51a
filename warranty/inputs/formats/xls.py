"""The marks of an .xls sheet: errors and currency formats."""

import io
from pathlib import Path

import xlrd

from warranty.inputs.formats.book import Marks, currency_of_format

# In these built-in formats, $ shows as the reader's own currency, whichever that is.
_LOCAL_CURRENCY_FORMATS = (5, 6, 7, 8, 42, 44)


def check_size(path: Path, file: str) -> None:
    """The format's own limit, of 65,536 rows and 256 columns, is within ours."""


def read_marks(path: Path, sheet: str) -> Marks:
    try:
        book = xlrd.open_workbook(
            file_contents=path.read_bytes(),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        cells = book.sheet_by_name(sheet)
    except Exception:  # xlrd fails in many ways on odd files whose values calamine has read.
        return Marks()
    marks = Marks(counts_days_from_1904=book.datemode == 1)
    signs = {}
    for style in book.xf_list:
        sign = currency_of_format(book.format_map[style.format_key].format_str or "")
        if sign != "$" or style.format_key not in _LOCAL_CURRENCY_FORMATS:
            signs[style.xf_index] = sign
    for row in range(cells.nrows):
        for column, cell in enumerate(cells.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                marks.errors[row][column] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
            elif sign := signs.get(cell.xf_index):
                marks.currencies[column][row] = sign
    return marks
