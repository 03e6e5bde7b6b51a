"""Find a file's header row, and which of its columns are ours."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from warranty.errors import RefusedInput, located
from warranty.inputs.doubts import Doubt
from warranty.inputs.limits import MAX_COLUMNS
from warranty.inputs.recipe import Recipe
from warranty.inputs.synonyms import synonyms

# The header is looked for in this many rows from the top.
SEARCHED_ROWS = 60


@dataclass
class Layout:
    """Where our columns stand in one file, by position."""

    file: str
    header_row: int | None
    headers: list[str]
    columns: dict[str, int]
    amounts: set[int]  # Of those, the ones that hold numbers.
    groups: list[int | None]
    only: dict[int, list[str]]
    # How the file was read, in phrases for the user.
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def unused(self) -> dict[int, str]:
        """Return the headers that nothing reads, by position."""
        used = {*self.columns.values(), *self.groups, *self.only}
        return {i: header for i, header in enumerate(self.headers) if header and i not in used}


def header_key(text: str) -> str:
    """Headers that differ only in case, accents, spacing or punctuation are one header."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def best_header(rows: Iterable[Sequence[str]], recipe: Recipe) -> tuple[int, int, int]:
    """Return the most known columns in one row, its filled cells, and that row's position."""
    meaning = {
        header_key(text): column.name
        for column in recipe.input.columns
        for text in (
            *synonyms(recipe.input.name, column.name),
            column.name,
            *recipe.headers.get(column.name, ()),
        )
    }
    ranked = []
    for position, row in enumerate(rows):
        filled = [cell for cell in row[: MAX_COLUMNS + 1] if cell.strip()]
        known = {meaning.get(header_key(cell[:200])) for cell in filled} - {None}
        ranked.append((len(known), len(filled), -position))
    known_columns, filled_cells, position = max(ranked, default=(0, 0, 0))
    return known_columns, filled_cells, -position


def lay_out(file: str, header_row: int | None, headers: Sequence[str], recipe: Recipe) -> Layout:
    """Match the headers to our columns, or refuse them with every cause at once."""
    if len(headers) > MAX_COLUMNS:
        raise RefusedInput(located(f"has more than {MAX_COLUMNS:,} columns", file, header_row))
    headers = [" ".join(header.split()) for header in headers]
    columns, causes = match_columns(headers, recipe)
    keys = [header_key(header) for header in headers]

    def position(header: str) -> int | None:
        return keys.index(header_key(header)) if header_key(header) in keys else None

    only = {}
    for header, values in recipe.only.items():
        if (found := position(header)) is None:
            causes.append(f'no column "{header}", which [only.{recipe.input.name}] names')
        else:
            only[found] = values
    if causes:
        shown = ", ".join(f'"{header[:40]}"' for header in headers[:30] if header)
        lines = [located(cause, file, header_row) for cause in causes]
        raise RefusedInput("\n".join(lines) + f"\n  Its headers are: {shown or 'none'}")
    notes = [
        f'"{headers[index]}" is {name}'
        for name, index in columns.items()
        if keys[index] != header_key(name)
    ]
    amounts = {columns[c.name] for c in recipe.input.columns if c.is_amount and c.name in columns}
    return Layout(
        file, header_row, headers, columns, amounts, [*map(position, recipe.compare)], only, notes
    )


def match_columns(headers: Sequence[str], recipe: Recipe) -> tuple[dict[str, int], list[str]]:
    """Return each column's position, and the causes for which the headers will not do.

    The user's names come first, then ours, then synonyms where only one column could be meant.
    """
    wanted = [
        column
        for column in recipe.input.columns
        if recipe.headers.get(column.name) != [] and column.name not in recipe.constants
    ]
    usual = [c.name for c in wanted if c.opt_in is None or c.name in recipe.headers]
    columns, causes = _match(headers, usual, recipe)
    if causes:
        return _match(headers, [column.name for column in wanted], recipe)
    return columns, causes


def _match(
    headers: Sequence[str], wanted: list[str], recipe: Recipe
) -> tuple[dict[str, int], list[str]]:
    spec, keys = recipe.input, [header_key(header) for header in headers]
    setting = f"[columns.{spec.name}]"
    columns: dict[str, int] = {}
    unsure: dict[str, str] = {}
    for is_given, names_of in (
        (True, lambda name: recipe.headers.get(name, ())),
        (False, lambda name: [name]),
        (False, lambda name: synonyms(spec.name, name)),
    ):
        for name in (name for name in wanted if name not in columns and name not in unsure):
            sought = {header_key(text) for text in names_of(name)}
            found = [
                index
                for index, key in enumerate(keys)
                if key in sought and (is_given or index not in columns.values())
            ]
            # "Cost" and "Cost (%)" share a key; the very spelling tells them apart.
            found = [
                index for index in found if is_given and headers[index] in names_of(name)
            ] or found
            if len(found) == 1:
                columns[name] = found[0]
            elif found:
                both = " and ".join(f'"{headers[index]}"' for index in found)
                unsure[name] = f'{both} could each be "{name}"; name one under {setting}'
    needed: list[tuple[str, ...]] = [(column.name,) for column in spec.columns if column.required]
    needed += [*spec.either, *spec.needed_headers]
    causes = list(unsure.values())
    for names in needed:
        if not any(name in {*columns, *unsure, *recipe.constants} for name in names):
            either = " or ".join(f'"{t}"' for n in names for t in recipe.headers.get(n) or [n])
            advice = f"if it has another name, give it under {setting}"
            if "component" in names:
                advice += (
                    f"; if all rows are of one component, name it under [constants.{spec.name}]"
                )
            causes.append(f"no column {either}; {advice}")
    return columns, causes
