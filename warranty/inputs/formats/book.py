"""What the readers of workbooks and of markup deliver: sheets of values, and marks on cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from warranty.errors import RefusedInput, located
from warranty.inputs.limits import MAX_SHEET_CELLS, MAX_WORKBOOK_BYTES

# Signs that several currencies share are told apart by the locale in a number format.
_BY_LOCALE = {
    ("$", 0x409): "USD",
    ("$", 0xC09): "AUD",
    ("$", 0x1009): "CAD",
    ("$", 0xC0C): "CAD",
    ("$", 0x80A): "MXN",
    ("¥", 0x411): "JPY",
    ("¥", 0x804): "CNY",
    ("kr", 0x41D): "SEK",
}


class Merge(NamedTuple):
    """Cells merged downwards. Rows and columns count from 0, here and in `Marks`."""

    column: int
    first_row: int
    last_row: int


@dataclass
class Marks:
    """What a sheet says of its cells besides their values."""

    merges: list[Merge] = field(default_factory=list)
    # By row and then column, what cells without a value show, such as #REF!.
    errors: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    # By column and then row, the currency in a cell's number format.
    currencies: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    counts_days_from_1904: bool = False


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Callable[[], Iterable[Sequence[Any]]]  # From the cell A1 on.
    marks: Callable[[], Marks]


@dataclass(frozen=True)
class Book:
    kind: str  # Its format, for the user.
    names: list[str]
    sheet: Callable[[str], Sheet]


def currency_of_format(number_format: str) -> str | None:
    """Return the sign or code in a format such as `#,##0 [$€-407]` or `"$"0.00`."""
    if found := re.search(r"\[\$([^\]-]+)(?:-([0-9A-Fa-f]+))?[^\]]*\]", number_format):
        sign, locale = found[1].strip(), int(found[2] or "0", 16)
        return _BY_LOCALE.get((sign, locale), sign)
    for_positives = re.sub(r"\[[^\]]*\]|[_*].", "", number_format.split(";")[0])
    if not re.search("[#0]", for_positives):
        return None
    return re.sub(r'[-+#0?.,%() \\"]', "", for_positives) or None


def check_bytes(size: int, file: str) -> None:
    if size > MAX_WORKBOOK_BYTES:
        cause = f"is larger than {MAX_WORKBOOK_BYTES:,} bytes unpacked; export it as CSV"
        raise RefusedInput(located(cause, file))


def check_extent(rows: int, columns: int, file: str) -> None:
    """Refuse a sheet by its last row and column: readers fill in every cell between."""
    if rows * columns > MAX_SHEET_CELLS:
        cause = f"has a sheet of more than {MAX_SHEET_CELLS:,} cells; export it as CSV"
        raise RefusedInput(located(cause, file))


def local_name(tag: str) -> str:
    """Return an XML tag or attribute without its namespace."""
    return tag.rpartition("}")[2]


def attributes(element: Any) -> dict[str, str]:
    return {local_name(key): value for key, value in element.attrib.items()}
