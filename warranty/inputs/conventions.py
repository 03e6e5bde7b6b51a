"""Decide, from whole columns, how a file writes its dates and numbers. Never guess."""

import re
from dataclasses import dataclass

from warranty.errors import RefusedInput, located
from warranty.inputs.dates import text as dates
from warranty.inputs.header import Layout
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection, create_table, fetch_value, literal

# What systems write for a date that has not come yet.
_NO_DATE = re.compile(r"(?:0+[-./]0+[-./]0+|0{8}|99991231|.*\b(?:9999|1900|1899|1753|0001)\b.*)")
_SAMPLE = 5000


@dataclass(frozen=True)
class DateColumn:
    """A date column, whose texts the table `periods_NAME` turns into periods."""

    key: str  # The SQL to look a cell up by.
    is_numbered: bool | None  # None for a column without a readable cell.
    # Its single days, if they could all stand for months.
    month_days: list[int] | None


def read_dates(
    connection: Connection, cells: dict[str, str], layout: Layout, recipe: Recipe
) -> dict[str, DateColumn]:
    """Parse each distinct text of each date column once."""
    keys = {name: _without_time(connection, cell) for name, cell in cells.items()}
    rows = {name: _count_texts(connection, key) for name, key in keys.items()}
    readings = {name: {text: dates.read_date(text) for text in rows[name]} for name in keys}

    def refusal(
        name: str, text: str, cause: str, setting: str = "day_first = true or false"
    ) -> RefusedInput:
        query = f"select min(source_row) from cells where {keys[name]} = {literal(text)}"
        advice = f"; set {setting} under [formats]"
        header = layout.headers[layout.columns[name]] if name in layout.columns else name
        return RefusedInput(
            located(cause + advice, layout.file, fetch_value(connection, query), header)
        )

    evidence: dict[str, bool | None] = dict.fromkeys(keys, recipe.format.day_first)
    for name in keys if recipe.format.day_first is None else ():
        try:
            evidence[name] = dates.day_first_by_evidence(readings[name], rows[name])
        except dates.AmbiguousDates as error:
            raise refusal(name, error.value, str(error)) from None
    in_file = set(evidence.values()) - {None}

    columns = {}
    for name, day_first in evidence.items():
        if day_first is None and len(in_file) == 1:
            (day_first,) = in_file
        if text := dates.needs_day_first(readings[name]):
            if day_first is None:
                raise refusal(name, text, f'"{text}" could be day first or month first')
            layout.notes.append(f"{name} is {'day' if day_first else 'month'} first")
        if not recipe.format.dates and (text := dates.looks_like_weeks(readings[name])):
            raise refusal(
                name, text, f'"{text}" is no month, but could be a week', 'dates = "weeks"'
            )
        periods, is_numbered = dates.periods_of(
            readings[name], rows[name], day_first is not False, recipe.format.dates
        )
        if is_numbered:
            layout.notes.append(f"{name} holds period numbers")
        elif text := next((text for text in periods if text.isdigit()), None):
            layout.notes.append(f'in {name}, "{text}" is {dates.describe(periods[text])}')
        create_table(
            connection,
            f"periods_{name}",
            {"written": "varchar", "first_day": "integer", "end_day": "integer"},
            [(text, *periods.get(text, (None, None))) for text in rows[name]],
        )
        days = sorted({first for first, end in periods.values() if end - first == 1})
        could_be_months = dates.all_on_month_day(days, 0) or dates.all_on_month_day(days, 1)
        columns[name] = DateColumn(
            keys[name], is_numbered if periods else None, days if could_be_months else None
        )
    return columns


def _without_time(connection: Connection, cell: str) -> str:
    """Times of day would make every text distinct."""
    sample = (
        f"select bool_or(contains(cell, ':')) from (select {cell} as cell from cells limit"
        f" {_SAMPLE})"
    )
    return (
        rf"regexp_replace({cell}, ',?[ T]+\d{{1,2}}:\d\d.*', '')"
        if fetch_value(connection, sample)
        else cell
    )


def _count_texts(connection: Connection, key: str) -> dict[str, int]:
    # As a filter, is_blank would be pushed down onto every row.
    counted = connection.execute(f"""
        select text, uses, is_blank(text)
        from (select {key} as text, count(*) as uses from cells group by all) order by text""")
    return {
        text: uses
        for text, uses, is_blank in counted.fetchall()
        if not is_blank and not (len(text) > 7 and _NO_DATE.fullmatch(text.strip()))
    }


def decimal_marks(
    connection: Connection, cells: dict[str, str], layout: Layout, recipe: Recipe
) -> dict[str, str]:
    """Return each number column's decimal mark, which decides only texts such as 1.234."""
    shown = {name: _marks_shown(connection, cell) for name, cell in cells.items()}
    in_file = set().union(*shown.values())
    whole = {column.name for column in recipe.input.columns if column.kind == "whole"}
    given, marks = recipe.format.decimal, {}
    for name, cell in cells.items():
        evidence = shown[name] or in_file
        if len(evidence) == 1 and (given is None or given in evidence):
            (marks[name],) = evidence
            continue
        unsure = connection.execute(rf"""
            select min(source_row), list(distinct bare_number({cell}))[:{_SAMPLE}] from cells
            where regexp_matches({cell}, '[.,]\d{{3}}')
                and regexp_full_match(bare_number({cell}), '[+-]?[1-9]\d{{0,2}}[.,]\d{{3}}')""")
        ((row, texts),) = unsure.fetchall()
        marks[name] = given or "."
        if not texts or (given and (given in shown[name] or not shown[name])):
            continue
        texts.sort()
        separators = {text[-4] for text in texts}
        if name == "shape" and len(separators) == 1:  # No shape runs to thousands.
            (marks[name],) = separators
        elif name in whole and len(separators) == 1 and _is_thousands(connection, cell, texts):
            marks[name] = "," if separators == {"."} else "."
            layout.notes.append(f'{name} is a count, so "{texts[0]}" is in thousands')
        else:
            advice = (
                f'other cells there do not use decimal = "{given}"; set it for this file under'
                f" [formats.{recipe.input.name}]"
                if given
                else 'set decimal = "." or "," under [formats]'
            )
            cause = f'"{texts[0]}" could be a fraction or thousands; {advice}'
            header = layout.headers[layout.columns[name]] if name in layout.columns else name
            raise RefusedInput(located(cause, layout.file, row, header))
    return marks


def _marks_shown(connection: Connection, cell: str) -> set[str]:
    """Return the decimal marks of the column's first numbers that read only one way."""
    marks = connection.execute(f"""
        select distinct if(fits_point(number), '.', ',') from (
            select bare_number({cell}) as number from cells
            where (contains({cell}, '.') or contains({cell}, ','))
                and fits_point(number) != fits_comma(number)
            limit {_SAMPLE}
        )""")
    return {mark for (mark,) in marks.fetchall()}


def _is_thousands(connection: Connection, cell: str, texts: list[str]) -> bool:
    """A count has no fraction; but a system that writes 5 as 5.000 does so in every row."""
    plain = f"select bool_or(regexp_full_match(trimmed({cell}), '[1-9]\\d*')) from cells"
    return any(not text.endswith("000") for text in texts) or bool(fetch_value(connection, plain))


def check_one_currency(connection: Connection, cell: str, layout: Layout) -> None:
    """Refuse costs in several currencies, which would otherwise be added up as one."""
    signs = connection.execute(f"""
        select currency_in({cell}) as sign, min(source_row) from cells
        where try_cast({cell} as double) is null and {cell} is not null
        group by all having sign is not null order by 2""").fetchall()
    # A bare $ could be any of several dollars and pesos.
    if len(signs) > 1 and any(sign in ("USD", "BRL", "CAD", "AUD", "MXN") for sign, _ in signs):
        signs = [(sign, row) for sign, row in signs if sign != "$"]
    if len(signs) > 1:
        cause = (
            f"is in {signs[1][0]}, but row {signs[0][1]} is in {signs[0][0]}; convert to one"
            " currency"
        )
        raise RefusedInput(
            located(cause, layout.file, signs[1][1], layout.headers[layout.columns["cost"]])
        )
