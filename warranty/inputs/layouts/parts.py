"""Make one column of several: a date of its year and month, a cost of its parts and labour."""

import re
from collections.abc import Callable

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import replace_cells, sample_texts
from warranty.inputs.dates.headers import period_in, split_period
from warranty.inputs.dates.text import is_month_name
from warranty.inputs.header import Layout
from warranty.inputs.numbers import decimal_marks
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection, literal

_YEAR = re.compile(r"(?:19|20)\d\d(?:\.0+)?")
_PART_OF_A_YEAR = re.compile(r"(?:[a-z]{1,2} ?)?0?[0-5]?\d(?:\.0+)?")
_PREFIXES = {"week": "W", "quarter": "Q"}


def join_dates(connection: Connection, layout: Layout, recipe: Recipe) -> None:
    """Join the columns that the user listed for a date, and give a bare month its year."""
    names = [c.name for c in recipe.input.columns if c.kind == "date" and c.name in layout.columns]
    parts = {name: layout.parts[name] for name in names if name in layout.parts}
    numbered = {name for name in names if recipe.format.dates_of(name) == "numbers"}
    unsettled = [name for name in names if name not in parts and name not in numbered]
    for name, positions in (parts | _years_beside(connection, unsettled, layout)).items():
        _add(connection, name, positions, _date_of(connection, name, positions, layout), layout)


def add_up_costs(connection: Connection, layout: Layout, recipe: Recipe) -> None:
    if "cost" not in layout.parts:
        return
    cells = {layout.headers[index]: f"c{index}" for index in layout.parts["cost"]}
    marks = decimal_marks(connection, cells, layout, recipe)
    amounts = [f"number_in({cell}, '{marks[header]}')" for header, cell in cells.items()]
    unreadable = ", ".join(
        f"if({amount} is null and not is_blank({cell}), {cell}, null)"
        for amount, cell in zip(amounts, cells.values(), strict=True)
    )
    currencies = ", ".join(
        f"case when {amount} != 0"
        f" then coalesce(currency_in({cell}), currency_in_header({literal(name)})) end"
        for amount, (name, cell) in zip(amounts, cells.items(), strict=True)
    )
    signs = f"list_distinct([{currencies}])"
    # Written as the file writes numbers, and with four decimals so as not to look like thousands.
    total = f"list_sum([{', '.join(amounts)}])"
    written = rf"regexp_replace(printf('%.4f', {total}), '\.0000$', '')"
    written = f"replace({written}, '.', '{next(iter(marks.values()))}')"
    text = f"""coalesce(
        {unreadable},
        if(len({signs}) > 1, concat_ws(' + ', {", ".join(cells.values())}), null),
        {written} || coalesce(' ' || {signs}[1], ''))"""
    _add(connection, "cost", layout.parts["cost"], text, layout)


def _add(connection: Connection, name: str, parts: list[int], text: str, layout: Layout) -> None:
    replace_cells(connection, f"select *, {text} as c{len(layout.headers)} from cells")
    layout.add_column(name, parts)


def _years_beside(connection: Connection, names: list[str], layout: Layout) -> dict[str, list[int]]:
    """Return the parts of each date such as "Build Month" that has a "Build Year" beside it."""
    unused = {split_period(header): index for index, header in layout.unused().items()}
    if not any(kind == "year" for kind, _ in unused):
        return {}
    texts = {name: sample_texts(connection, f"c{layout.columns[name]}") for name in names}
    bare = [name for name in names if _mostly(texts[name], _is_part_of_a_year)]
    parts = {}
    years: set[str] = set()
    for name in bare:
        stem = split_period(layout.header_of(name))[1]
        year = unused.get(("year", stem), unused.get(("year", "")) if len(bare) == 1 else None)
        if year is None or not _mostly(found := sample_texts(connection, f"c{year}"), _is_year):
            continue
        years.update(filter(_is_year, found))
        day = [unused["day", stem]] if ("day", stem) in unused else []
        parts[name] = [year, layout.columns[name], *day]
    has_names = any(is_month_name(text) for name in parts for text in texts[name])
    # Within one year, numbered months are right as they are, and other files may number theirs.
    return parts if len(years) > 1 or has_names else {}


def _date_of(connection: Connection, name: str, parts: list[int], layout: Layout) -> str:
    """Return the SQL for a date's text, such as 2024-3, 2024-W9 or 2024-Mar-5."""
    texts = {index: sample_texts(connection, f"c{index}") for index in parts}
    kinds = {index: period_in(layout.headers[index]) for index in parts}
    years = [i for i in parts if kinds[i] == "year" or _mostly(texts[i], _is_year)]
    others = sorted((i for i in parts if i not in years), key=lambda i: kinds[i] == "day")
    are_bare = all(_mostly(texts[i], _is_part_of_a_year) or not texts[i] for i in others)
    if len(years) != 1 or len(others) > 2 or not are_bare:
        both = " and ".join(f'"{layout.headers[index]}"' for index in parts)
        cause = (
            f'{both} could each be "{name}", and are not a year and a part of it; name one under'
            " [columns]"
        )
        raise RefusedInput(located(cause, layout.file, layout.header_row))
    within, *day = (f"code_in(c{index})" for index in others)
    year = rf"coalesce(regexp_replace(code_in(c{years[0]}), '^(\d\d)$', '20\1'), '?')"
    prefix = _PREFIXES.get(kinds[others[0]] or "", "")
    prefixed = rf"regexp_replace({within}, '^(\d)', '{prefix}\1')"
    return f"if({within} is null, null, concat_ws('-', {', '.join([year, prefixed, *day])}))"


def _mostly(texts: list[str], is_so: Callable[[str], bool]) -> bool:
    """Totals and footers bring a few texts of their own."""
    return sum(map(is_so, texts)) >= len(texts) / 2 > 0


def _is_year(text: str) -> bool:
    return bool(_YEAR.fullmatch(text))


def _is_part_of_a_year(text: str) -> bool:
    return bool(_PART_OF_A_YEAR.fullmatch(text.lower())) or is_month_name(text)
