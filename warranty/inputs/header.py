"""Tell which of a file's columns are ours, by their headers."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from warranty.errors import RefusedInput, located
from warranty.inputs.doubts import Doubt
from warranty.inputs.limits import MAX_COLUMNS
from warranty.inputs.recipe import Recipe
from warranty.inputs.schema import Column
from warranty.inputs.synonyms import synonyms

# As in "Cost (USD)" and "Amount in EUR". "Cost (kEUR)" is not the cost, so it does not match.
_CURRENCY_CODE = re.compile(
    r"(?<![a-z])(?:in )?(?:usd|eur|gbp|jpy|cny|rmb|chf|cad|aud|nzd|inr|brl|mxn|sek|nok|dkk|pln|czk"
    r"|huf|ron|try|krw|twd|thb|sgd|hkd|zar|rub|us\$|r\$|euros?)(?![a-z])",
    re.IGNORECASE,
)
_ADVICE = {
    "component": "if all rows are of one component, name it under [constants.{input}]",
    "serial": (
        "without a build date or a serial number no unit's age is known, so totals by month alone"
        " cannot be analysed: export them by build month too"
    ),
}


@dataclass
class Layout:
    """Where our columns stand in one file, by position, and what was found on reading it."""

    file: str
    header_row: int | None
    headers: list[str]
    columns: dict[str, int]
    # The columns that the file spreads over several, such as a year and a month.
    parts: dict[str, list[int]]
    groups: list[int | None]
    attributes: list[int | None]
    only: dict[int, list[str]]
    # Why the headers will not do, unless the table is rearranged first.
    faults: list[str]
    # For a table that had periods across: the column that holds the header of a value's cell.
    headings: dict[str, int] = field(default_factory=dict)
    # How the file was read, in phrases for the user. The first names its format.
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    skipped_rows: set[int] = field(default_factory=set)  # They are no data.
    counts_days_from_1904: bool = False
    is_code_page_guessed: bool = False

    def unused(self) -> dict[int, str]:
        """Return the headers that nothing reads, by position."""
        used = {*self.columns.values(), *self.groups, *self.attributes, *self.only}
        used.update(*self.parts.values())
        return {i: header for i, header in enumerate(self.headers) if header and i not in used}

    def header_of(self, name: str) -> str:
        """Return the user's header for one of our columns; our name for a constant."""
        return self.headers[self.columns[name]] if name in self.columns else name

    def positions_of(self, name: str) -> list[int]:
        if name in self.parts:
            return self.parts[name]
        return [self.columns[name]] if name in self.columns else []

    def label_positions(self, recipe: Recipe) -> set[int]:
        """Return the columns that are read, but not as amounts: names, codes and dates."""
        named = (*self.groups, *self.attributes, *self.only)
        labels = {index for index in named if index is not None}
        for column in recipe.input.columns:
            if not column.is_amount:
                labels.update(self.positions_of(column.name))
        return labels

    def with_headers(self, headers: Sequence[str], recipe: Recipe) -> "Layout":
        """Return the layout of the same file once its columns are rearranged."""
        new = lay_out(self.file, self.header_row, headers, recipe)
        placed = ("headers", "columns", "parts", "groups", "attributes", "only", "faults")
        return replace(self, **{name: getattr(new, name) for name in placed})

    def add_column(self, name: str, parts: list[int]) -> None:
        """Read one of our columns from a new last column, which was made of these."""
        self.headers.append(" + ".join(self.headers[index] for index in parts))
        self.columns[name], self.parts[name] = len(self.headers) - 1, parts

    def refusal(self) -> RefusedInput:
        """Return the refusal of its headers, with every cause at once."""
        shown = ", ".join(f'"{header[:40]}"' for header in self.headers[:30] if header)
        lines = [located(fault, self.file, self.header_row) for fault in self.faults]
        return RefusedInput("\n".join(lines) + f"\n  Its headers are: {shown or 'none'}")


@lru_cache(maxsize=10_000)
def header_key(text: str) -> str:
    """Headers that differ only in case, accents, spacing or punctuation are one header."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def header_words(text: str) -> list[str]:
    """Return the words of "Build Year", "BUILD_YEAR" or "BuildYear", as keys."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", text))
    return [header_key(word) for word in re.findall(r"[^\W\d_]+|\d+", spaced)]


def position_of(header: str, headers: Sequence[str]) -> int | None:
    keys = [header_key(each) for each in headers]
    return keys.index(header_key(header)) if header_key(header) in keys else None


def lay_out(file: str, header_row: int | None, headers: Sequence[str], recipe: Recipe) -> Layout:
    """Match the headers to our columns."""
    if len(headers) > MAX_COLUMNS:
        raise RefusedInput(located(f"has more than {MAX_COLUMNS:,} columns", file, header_row))
    headers = [" ".join(header.split()) for header in headers]
    positions, faults = _match_all(headers, recipe)
    only = {}
    for header, values in recipe.only.items():
        if (index := position_of(header, headers)) is None:
            faults.append(f'no column "{header}", which [only.{recipe.input.name}] names')
        else:
            only[index] = values
    return Layout(
        file,
        header_row,
        headers,
        columns={name: found[0] for name, found in positions.items()},
        parts={name: found for name, found in positions.items() if len(found) > 1},
        groups=[position_of(header, headers) for header in recipe.compare],
        attributes=[_first_named(texts, headers) for texts in recipe.attributes.values()],
        only=only,
        faults=faults,
    )


def match_columns(headers: Sequence[str], recipe: Recipe) -> tuple[dict[str, int], list[str]]:
    """Return each column's position, and the causes for which the headers will not do."""
    positions, faults = _match_all(headers, recipe)
    return {name: found[0] for name, found in positions.items()}, faults


def _match_all(headers: Sequence[str], recipe: Recipe) -> tuple[dict[str, list[int]], list[str]]:
    """Match the usual columns; and the opt-in ones too, if the headers will not do without."""
    wanted = [
        column
        for column in recipe.input.columns
        if recipe.headers.get(column.name) != [] and column.name not in recipe.constants
    ]
    asked_for = {*recipe.headers, *recipe.opted_in}
    usual = [column for column in wanted if column.opt_in is None or column.name in asked_for]
    positions, faults = _match(headers, usual, recipe)
    return _match(headers, wanted, recipe) if faults else (positions, faults)


def _match(
    headers: Sequence[str], wanted: list[Column], recipe: Recipe
) -> tuple[dict[str, list[int]], list[str]]:
    """The user's names come first, then ours, then synonyms where one column could be meant."""
    name, keys = recipe.input.name, [header_key(header) for header in headers]
    positions: dict[str, list[int]] = {}

    def free(texts: Sequence[str], among: list[str]) -> list[int]:
        sought, taken = set(map(header_key, texts)), set().union(*positions.values())
        return [index for index, key in enumerate(among) if key in sought and index not in taken]

    for column in wanted:
        positions[column.name] = _named(recipe.headers.get(column.name, []), headers, keys)
    for column in wanted:
        positions[column.name] = positions[column.name] or free([column.name], keys)
    for column in wanted:
        positions[column.name] = positions[column.name] or free(synonyms(name, column.name), keys)
    if positions.get("cost") == []:
        without_currency = [header_key(_CURRENCY_CODE.sub("", header)) for header in headers]
        priced = free(["cost", *synonyms(name, "cost")], without_currency)
        positions["cost"] = priced if len(priced) == 1 else []

    faults = _missing({column for column, found in positions.items() if found}, recipe)
    for column in wanted:
        found = positions[column.name]
        if len(found) > 1 and not _are_parts([keys[index] for index in found], column, recipe):
            both = " and ".join(f'"{headers[index]}"' for index in found)
            faults.append(f'{both} could each be "{column.name}"; name one under [columns.{name}]')
            positions[column.name] = []
    return {column: found for column, found in positions.items() if found}, faults


def _named(texts: list[str], headers: Sequence[str], keys: list[str]) -> list[int]:
    """Return the positions of the headers that the user gave, in the user's order."""
    found = [index for text in texts for index, key in enumerate(keys) if key == header_key(text)]
    # "Cost" and "Cost (%)" share a key; the very spelling tells them apart.
    spelt = {keys[index] for index in found if headers[index] in texts}
    chosen = [index for index in found if headers[index] in texts or keys[index] not in spelt]
    return list(dict.fromkeys(chosen))


def _first_named(texts: list[str], headers: Sequence[str]) -> int | None:
    keys = [header_key(header) for header in headers]
    return next(iter(_named([text for text in texts if text], headers, keys)), None)


def _are_parts(keys: list[str], column: Column, recipe: Recipe) -> bool:
    """Say whether these are different headers that the user listed for a date or a cost."""
    listed = set(map(header_key, recipe.headers.get(column.name, [])))
    can_be_joined = column.kind == "date" or column.name == "cost"
    return can_be_joined and len(listed.intersection(keys)) == len(keys)


def _missing(found: set[str], recipe: Recipe) -> list[str]:
    spec = recipe.input
    needed: list[tuple[str, ...]] = [(column.name,) for column in spec.columns if column.required]
    faults = []
    for names in (*needed, *spec.either, *spec.needed_headers):
        if found.union(recipe.constants).isdisjoint(names):
            texts = [text for name in names for text in recipe.headers.get(name) or [name]]
            advice = [_ADVICE[name].format(input=spec.name) for name in names if name in _ADVICE]
            phrases = [
                "no column " + " or ".join(f'"{text}"' for text in texts),
                f"if it has another name, give it under [columns.{spec.name}]",
            ]
            faults.append("; ".join(phrases + advice))
    return faults
