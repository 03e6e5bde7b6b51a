"""Find the row, or the two rows, that hold a table's headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from warranty.inputs.dates.text import read_date
from warranty.inputs.header import header_key
from warranty.inputs.limits import MAX_COLUMNS
from warranty.inputs.recipe import Recipe
from warranty.inputs.synonyms import synonyms

# The header is looked for in this many rows from the top.
SEARCHED_ROWS = 60
_LONGEST_HEADER = 200
_MAY_HAVE_PERIODS_ACROSS = ("nevada", "production")
_NUMBER = re.compile(r"[-+]?\d[\d., ]*")

Row = Sequence[str]


@dataclass(frozen=True)
class Header:
    first: int  # Its position among the rows.
    last: int
    names: list[str]
    known: int  # How many of our columns it names.

    @property
    def rank(self) -> tuple[int, int]:
        return self.known, sum(bool(name.strip()) for name in self.names[: MAX_COLUMNS + 1])


class HeaderFinder:
    def __init__(self, recipe: Recipe) -> None:
        name = recipe.input.name
        self._has_periods = name in _MAY_HAVE_PERIODS_ACROSS
        own = (*recipe.only, *recipe.compare, *recipe.attributes)
        self._meanings = {header_key(text): text for text in own}
        for column in recipe.input.columns:
            given = recipe.headers.get(column.name, [])
            for text in (*synonyms(name, column.name), column.name, *given):
                self._meanings[header_key(text)] = column.name

    def find(self, rows: Sequence[Row]) -> Header:
        """Return the first row that names the most columns, with a row that completes it."""
        singles = [self._header(position, position, row) for position, row in enumerate(rows)]
        best = max(singles, key=lambda header: header.rank, default=Header(0, 0, [], 0))
        if len(best.names) > MAX_COLUMNS:
            return best
        if best.last + 1 < len(rows):
            lower = rows[best.last + 1]
            pair = self._header(best.first, best.last + 1, self._stacked(best.names, lower))
            if self._has_subheadings(best, lower) or (
                pair.known > best.known and self._holds_no_values(lower)
            ):
                return pair
        if best.first > 0:
            upper = rows[best.first - 1]
            pair = self._header(best.first - 1, best.last, self._stacked(upper, best.names))
            if (pair.known, self._periods(pair)) > (best.known, self._periods(best)):
                return pair
        return best

    def _header(self, first: int, last: int, names: Row) -> Header:
        meanings = {self._meaning(name) for name in names[: MAX_COLUMNS + 1] if name}
        return Header(first, last, list(names), len(meanings - {None}))

    def _meaning(self, name: str) -> str | None:
        return self._meanings.get(header_key(name[:_LONGEST_HEADER]))

    def _periods(self, header: Header) -> int:
        return sum(map(_is_period, header.names)) if self._has_periods else 0

    def _holds_no_values(self, row: Row) -> bool:
        """Numbers and dates are values, unless periods may stand across the table."""
        return self._has_periods or not any(_NUMBER.fullmatch(c) or _is_period(c) for c in row)

    def _has_subheadings(self, header: Header, lower: Row) -> bool:
        """Say whether the next row is filled only under headers that span several columns."""
        upper, lower = _of_one_width(header.names, lower)
        spanned = [bool(cell) and not above for above, cell in zip(upper, lower, strict=True)]
        starts_span = [*spanned[1:], False]
        is_beside_span = [
            bool(cell) and cell != above and not (inside or starts)
            for above, cell, inside, starts in zip(upper, lower, spanned, starts_span, strict=True)
        ]
        has_plain_header = any(
            self._meaning(above) and cell in ("", above)
            for above, cell in zip(upper, lower, strict=True)
        )
        return (
            any(spanned)
            and not any(is_beside_span)
            and has_plain_header
            and self._holds_no_values(lower)
        )

    def _stacked(self, upper: Row, lower: Row) -> list[str]:
        """Return one name for each column. An upper cell spans the empty ones to its right."""
        names, banner = [], ""
        for above, below in zip(*_of_one_width(upper, lower), strict=True):
            banner = above or (banner if below else "")
            names.append(self._name(banner, below))
        return names

    def _name(self, above: str, below: str) -> str:
        if not (above and below) or above == below:
            return above or below
        # "Failure" over "Date", "Cost" over "Total", and "Dates" over "Built".
        for name in (f"{above} {below}", f"{below} {above}", below):
            if self._meaning(name):
                return name
        return below if _is_period(below) else f"{above} {below}"


def _of_one_width(upper: Row, lower: Row) -> tuple[list[str], list[str]]:
    width = max(len(upper), len(lower))

    def padded(row: Row) -> list[str]:
        texts = [cell.strip() if cell.strip("-= ") else "" for cell in row]  # A rule says nothing.
        return texts + [""] * (width - len(row))

    return padded(upper), padded(lower)


def _is_period(text: str) -> bool:
    return read_date(text[:_LONGEST_HEADER]).is_dated
