"""Choose a book's sheet, and read it into `cells`."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from fnmatch import fnmatchcase
from itertools import islice
from typing import Any

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import fill_cells
from warranty.inputs.doubts import Doubt, as_toml
from warranty.inputs.formats.book import Book, Marks, Merge, Sheet
from warranty.inputs.formats.header_rows import SEARCHED_ROWS, Header, HeaderFinder
from warranty.inputs.header import Layout, header_key, lay_out, match_columns
from warranty.inputs.recipe import Recipe, listed
from warranty.warehouse.connection import Connection, fetch_value, literal
from warranty.words import quoted


def read(connection: Connection, book: Book, file: str, recipe: Recipe) -> Layout:
    sheet, header = _choose(book, file, recipe)
    layout = lay_out(file, header.first + 1, header.names, recipe)
    _tell_choice(book, sheet.name, layout, recipe)
    marks = sheet.marks()
    layout.counts_days_from_1904 = marks.counts_days_from_1904
    labels = layout.label_positions(recipe)
    signs = _cost_signs(connection, marks, layout)
    added_up = _added_up(layout, recipe)
    merges = [
        merge
        for merge in marks.merges
        if merge.first_row > header.last and merge.column not in added_up
    ]

    def texts(row: int, values: Sequence[Any]) -> list[str]:
        cells = [_text(value, index not in labels) for index, value in enumerate(values)]
        for index, by_row in signs.items():
            if row in by_row and index < len(values) and isinstance(values[index], int | float):
                cells[index] += f" {by_row[row]}"
        return cells

    below_header = islice(enumerate(_shown(sheet, marks, merges)), header.last + 1, None)
    numbered = ((row + 1, texts(row, values)) for row, values in below_header)
    fill_cells(connection, len(header.names), numbered, strict=False)
    return layout


def rows(book: Book, file: str, recipe: Recipe) -> Iterator[list[str]]:
    """Yield the rows of the sheet that the settings name, or else of the first."""
    names = named_by_setting(book.names, file, recipe) if recipe.format.sheet else book.names
    for name in names[:1]:
        sheet = book.sheet(name)
        for values in _shown(sheet, sheet.marks(), []):
            yield [_text(value) for value in values]


def named_by_setting(names: list[str], file: str, recipe: Recipe) -> list[str]:
    """Return the names that the setting `sheet` asks for. In it, * stands for any text."""
    chosen = []
    for wanted in listed(recipe.format.sheet or []):
        if wanted in names:
            found = [wanted]
        elif "*" in wanted:
            found = [name for name in names if fnmatchcase(name.casefold(), wanted.casefold())]
        else:
            found = [name for name in names if header_key(name) == header_key(wanted)]
        if not found:
            raise RefusedInput(located(f'has no sheet "{wanted}", only {quoted(names)}', file))
        chosen += found
    return list(dict.fromkeys(chosen))


def _choose(book: Book, file: str, recipe: Recipe) -> tuple[Sheet, Header]:
    """Take the sheet of the settings; else the one named like the input; else the one that fits."""
    if recipe.format.sheet and book.names != [""]:  # A web page has no sheets to choose from.
        names = named_by_setting(book.names, file, recipe)
    else:
        own_name = header_key(recipe.input.name)
        names = [name for name in book.names if header_key(name) == own_name] or book.names
    finder, filled = HeaderFinder(recipe), []
    for sheet in map(book.sheet, names):
        top = [[_text(value) for value in row] for row in islice(sheet.rows(), SEARCHED_ROWS)]
        if any((header := finder.find(top)).names):
            filled.append((sheet, header))
    if not filled:
        raise RefusedInput(located("is empty", file))
    fitting = [(sheet, head) for sheet, head in filled if not match_columns(head.names, recipe)[1]]
    if not fitting:
        # It may fit once it is rearranged. If not, the closest one's faults are the likeliest.
        best = max(filled, key=lambda each: each[1].rank)
        fitting = [each for each in filled if each is best or 0 < each[1].known == best[1].known]
    if len(fitting) > 1:
        cause = (
            f"sheets {quoted([sheet.name for sheet, _ in fitting])} could each be meant; set"
            f" `sheet` under [formats.{recipe.input.name}] to one, or to a list of them"
        )
        raise RefusedInput(located(cause, file))
    return fitting[0]


def _tell_choice(book: Book, chosen: str, layout: Layout, recipe: Recipe) -> None:
    others = [name for name in book.names if name != chosen]
    note = f'{book.kind} sheet "{chosen}"' if chosen else book.kind
    if others and not recipe.format.sheet:
        note += f", not {quoted(others)}"
    layout.notes.append(note)
    sequel = re.compile(re.escape(header_key(chosen)) + r"\d+")
    sequels = [name for name in others if sequel.fullmatch(header_key(name))]
    if sequels and not recipe.format.sheet and header_key(chosen) == recipe.input.name:
        table, setting = f"formats.{recipe.input.name}", f"sheet = {as_toml([chosen, *sequels])}"
        doubt = Doubt(
            "sheets_not_read",
            f'only the sheet "{chosen}" was read, not {quoted(sequels)}',
            f"Under [{table}], set {setting} to read all, or sheet = {as_toml(chosen)}.",
            setting=f"{table}.{setting}",
        )
        layout.doubts.append(doubt)


def _added_up(layout: Layout, recipe: Recipe) -> Collection[int]:
    """Return the columns of amounts that would count twice if a merged cell filled each row."""
    names = ["count", "cost"] if recipe.input.name == "nevada" else ["count", "cost", "units"]
    periods = [i for i, header in layout.unused().items() if any(map(str.isdigit, header))]
    return {*periods, *(index for name in names for index in layout.positions_of(name))}


def _cost_signs(connection: Connection, marks: Marks, layout: Layout) -> dict[int, dict[int, str]]:
    """Return the currencies in the formats of the cost cells, by column and row."""
    formats = {index: marks.currencies.get(index, {}) for index in layout.positions_of("cost")}
    signs = sorted({sign for by_row in formats.values() for sign in by_row.values()})
    unknown = [
        sign
        for sign in signs
        if fetch_value(connection, f"select number_in({literal(f'1 {sign}')}, '.')") != 1
    ]
    if unknown and len(signs) > 1:
        doubt = Doubt(
            "unknown_currency",
            f"its cells are formatted with {quoted(signs)}, and {quoted(unknown)} was not taken"
            " for a currency",
            "If it is one, give each row's currency in a column, mapped as currency under"
            " [columns.claims].",
            column=layout.header_of("cost"),
        )
        layout.doubts.append(doubt)
    return {
        index: {row: sign for row, sign in by_row.items() if sign not in unknown}
        for index, by_row in formats.items()
    }


def _shown(sheet: Sheet, marks: Marks, merges: list[Merge]) -> Iterator[list[Any]]:
    """Yield the rows as a person sees them: with errors, and a merged value in each of its rows."""
    starting = defaultdict(list)
    for merge in merges:
        starting[merge.first_row].append(merge)
    carried: dict[Merge, Any] = {}
    for row, stored in enumerate(sheet.rows()):
        values = list(stored)
        carried = {merge: value for merge, value in carried.items() if merge.last_row >= row}
        shown = {merge.column: value for merge, value in carried.items()}
        if not any(value != "" for value in values):
            shown = {}  # A merged cell alone does not make a row.
        for column, value in (shown | marks.errors.get(row, {})).items():
            values += [""] * (column + 1 - len(values))
            values[column] = value
        for merge in starting.get(row, ()):
            if merge.column < len(values):
                carried[merge] = values[merge.column]
        yield values


def _text(value: Any, is_amount: bool = False) -> str:
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        text = f"{value:.15g}"
        # A fourth decimal keeps a numeric cell from being taken for thousands.
        return f"{text}0" if is_amount and text[-4:-3] == "." else text
    return str(value)
