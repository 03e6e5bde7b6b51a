"""Read a file's date columns. Each different text is parsed once, and whole columns decide."""

import re
from dataclasses import dataclass, replace

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import SAMPLE
from warranty.inputs.dates import evidence
from warranty.inputs.dates.headers import period_in
from warranty.inputs.dates.pattern import read_by_pattern
from warranty.inputs.dates.periods import Period, describe
from warranty.inputs.dates.suspicions import ReadColumn, doubts_about
from warranty.inputs.dates.text import DAY_ZERO, DAY_ZERO_OF_1904, Reading, certainly, read_date
from warranty.inputs.doubts import Doubt
from warranty.inputs.header import Layout
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection, create_table, fetch_value, literal

# What systems write for a date that has not come yet. Shorter texts may be period numbers.
_NO_DATE = re.compile(
    r"(?=.{8})(?:0+[-./]0+[-./]0+|0{8}|99991231|.*\b(?:9999|1900|1899|1753|0001)\b.*)"
)
_ISO_DAY = re.compile(r"\s*\d{4}-\d\d-\d\d\s*")
_ISO_MONTH = re.compile(r"\s*\d{4}-\d\d?\s*")
_TIME_OF_DAY = r",?[ T]+\d{1,2}:\d\d.*"
_ZONED_STAMP = r"\d{4}-\d\d-\d\d[ T][\d:.]+ ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)"
# Midnight east of Greenwich, as UTC writes it. Noon is more often just noon.
_FOREIGN_MIDNIGHT = r"[ T](1[13-9]|2[0-3]):[03]0:00(?:\.0+)? ?(?:Z|UTC|\+00(?::?00)?)$"
# A swap is undone unasked only if honest dates would look so less often than this.
_CHANCE_OF_A_SURE_SWAP = 0.02


@dataclass(frozen=True)
class DateColumn:
    """A date column, whose texts the table `periods_NAME` turns into periods."""

    key: str  # The SQL to look a cell up by.
    periods: dict[str, Period]
    is_numbered: bool | None  # None for a column without a readable cell.
    fits_pattern: bool


@dataclass
class _Texts:
    """A column's different texts, with the rows that hold each and what each could mean."""

    name: str
    key: str
    rows: dict[str, int]
    readings: dict[str, Reading]
    fits_pattern: bool = False


def read_dates(
    connection: Connection, cells: dict[str, str], layout: Layout, recipe: Recipe
) -> dict[str, DateColumn]:
    """Read the columns, given by our name with the SQL of their cells."""
    columns = [_texts(connection, name, cell, layout, recipe) for name, cell in cells.items()]
    _undo_swap(columns, layout, recipe)
    orders = _orders(connection, columns, layout, recipe)
    read = {}
    for column in columns:
        name, given = column.name, recipe.format.dates_of(column.name)
        if given == "weeks":
            _keep_months(column, layout, recipe)
        elif given is None and (text := evidence.only_a_week(column.readings, column.rows)):
            cause = f'"{text}" is no month, but could be a week; set dates = "weeks"'
            raise _refusal(connection, column, text, cause, layout)
        periods, is_numbered = evidence.periods_of(
            column.readings, column.rows, orders[name], given
        )
        if is_numbered:
            layout.notes.append(f"{name} holds period numbers")
        elif example := next((t for t in periods if t.isdigit() or column.fits_pattern), None):
            layout.notes.append(f'in {name}, "{example}" is {describe(periods[example])}')
        if not column.fits_pattern:
            found = ReadColumn(name, layout.header_of(name), column.readings, periods, is_numbered)
            layout.doubts += doubts_about(found, recipe)
        create_table(
            connection,
            f"periods_{name}",
            {"written": "varchar", "first_day": "integer", "end_day": "integer"},
            [(text, *periods.get(text, (None, None))) for text in column.rows],
        )
        read[name] = DateColumn(
            column.key, periods, is_numbered if periods else None, column.fits_pattern
        )
    return read


def _texts(connection: Connection, name: str, cell: str, layout: Layout, recipe: Recipe) -> _Texts:
    key = _day_of(connection, name, cell, layout, recipe)
    # As a filter, is_blank would be pushed down onto every row.
    counted = connection.execute(f"""
        select text, uses, is_blank(text)
        from (select {key} as text, count(*) as uses from cells group by all) order by text""")
    rows = {
        text: uses
        for text, uses, is_blank in counted.fetchall()
        if not is_blank and not _NO_DATE.fullmatch(text.strip())
    }
    day_zero = DAY_ZERO_OF_1904 if layout.counts_days_from_1904 else DAY_ZERO
    column = _Texts(name, key, rows, {text: read_date(text, day_zero) for text in rows})
    if pattern := recipe.format.pattern_of(name):
        _apply_pattern(column, pattern)
    return column


def _day_of(connection: Connection, name: str, cell: str, layout: Layout, recipe: Recipe) -> str:
    """Return the SQL for a cell without its time of day, which would make every text different."""
    ((has_times, are_midnights),) = connection.execute(f"""
        select bool_or(contains(text, ':')), bool_and(regexp_matches(text, '{_FOREIGN_MIDNIGHT}'))
        from (select {cell} as text from cells where {cell} is not null limit {SAMPLE})
        """).fetchall()
    if not has_times:
        return cell
    as_written = f"regexp_replace({cell}, '{_TIME_OF_DAY}', '')"
    if zone := recipe.format.timezone:
        in_zone = f"timezone({literal(zone)}, try_cast({cell} as timestamptz))::date::varchar"
        is_zoned = f"regexp_full_match({cell}, '{_ZONED_STAMP}')"
        return f"coalesce(case when {is_zoned} then {in_zone} end, {as_written})"
    if are_midnights:
        doubt = Doubt(
            "time_zone",
            "its stamps were dated in UTC, but look like midnight further east, a day later",
            "Under [formats], set timezone to the zone that they were made in, such as"
            ' "Europe/Berlin", or to "UTC".',
            column=layout.header_of(name),
        )
        layout.doubts.append(doubt)
    return as_written


def _apply_pattern(column: _Texts, pattern: str) -> None:
    """A column that mostly fits the pattern is read by it alone, but for a sheet's date cells."""
    fitted = {text: read_by_pattern(text, pattern) for text in column.rows}
    written = [text for text in column.rows if fitted[text] or not _ISO_DAY.fullmatch(text)]
    fitting_rows = sum(column.rows[text] for text in written if fitted[text])
    if fitting_rows > sum(column.rows[text] for text in written) / 2:
        column.readings |= {text: certainly(fitted[text]) for text in written}
        column.fits_pattern = True


def _undo_swap(columns: list[_Texts], layout: Layout, recipe: Recipe) -> None:
    """Put back the days and months that a spreadsheet swapped on opening the file."""
    is_swapped = recipe.format.swapped_dates
    shown = [(column, swap) for column in columns if (swap := evidence.swap_shown(column.readings))]
    if is_swapped is None and shown:
        column, swap = min(shown, key=lambda each: each[1].chance)
        is_swapped = swap.chance < _CHANCE_OF_A_SURE_SWAP
        table = f"formats.{recipe.input.name}"
        doubt = Doubt(
            "swapped_dates",
            "no date cell has a day over 12, and every date in text has, as when a spreadsheet"
            f" swaps days and months. They were {'swapped back' if is_swapped else 'left so'}",
            f"Under [{table}], set swapped_dates = true to swap them back, or false to leave them.",
            column=layout.header_of(column.name),
            setting=f"{table}.swapped_dates = true",
        )
        layout.doubts.append(doubt)
    if not is_swapped:
        return
    for column in columns:
        if evidence.could_be_swapped(column.readings) and not column.fits_pattern:
            for text, day in evidence.typed_days(column.readings).items():
                column.readings[text] = certainly(evidence.swapped(day))
            layout.notes.append(f"in {column.name}, date cells had day and month swapped")


def _orders(
    connection: Connection, columns: list[_Texts], layout: Layout, recipe: Recipe
) -> dict[str, bool]:
    """Say of each column whether it is day first: as set, as it shows, or as the others show."""
    advice = "set day_first = true or false"
    shown: dict[str, bool | None] = {column.name: recipe.format.day_first for column in columns}
    if recipe.format.day_first is None:
        for column in columns:
            try:
                shown[column.name] = evidence.day_first_by_evidence(column.readings, column.rows)
            except evidence.AmbiguousDates as error:
                cause = f"{error}; {advice}"
                raise _refusal(connection, column, error.value, cause, layout) from None
        _doubt_order(columns, shown, layout, recipe)
    in_file = set(shown.values()) - {None}
    orders = {}
    for column in columns:
        day_first = shown[column.name]
        if day_first is None and len(in_file) == 1:
            (day_first,) = in_file
        if text := evidence.needs_day_first(column.readings):
            if day_first is None:
                cause = f'"{text}" could be day first or month first; {advice}'
                if column.readings[text].year_first:
                    cause += ", or date_pattern if the year is first,"
                raise _refusal(connection, column, text, cause, layout)
            layout.notes.append(f"{column.name} has the {'day' if day_first else 'month'} first")
        orders[column.name] = day_first is not False
    return orders


def _doubt_order(
    columns: list[_Texts], shown: dict[str, bool | None], layout: Layout, recipe: Recipe
) -> None:
    """Doubt an order that rests on a few rows, unless another column plainly shows the same."""
    lone = {column.name: evidence.lone_witness(column.readings, column.rows) for column in columns}
    plain = {shown[name] for name, text in lone.items() if text is None}
    for name, text in lone.items():
        if text and shown[name] not in plain:
            doubt = Doubt(
                "day_first",
                f"was read {'day' if shown[name] else 'month'} first, but only a few cells such as"
                f' "{text}" show that, and they may be slips',
                f"Under [formats.{recipe.input.name}], set day_first = true or false.",
                column=layout.header_of(name),
            )
            layout.doubts.append(doubt)


def _keep_months(column: _Texts, layout: Layout, recipe: Recipe) -> None:
    """Under `dates = "weeks"`, leave as months a column that plainly holds them."""
    either = [
        text
        for text, reading in column.readings.items()
        if reading.as_week and reading.number is None
    ]
    header = layout.header_of(column.name)
    is_set_for_column = isinstance(recipe.format.dates, dict)
    if not either or is_set_for_column or period_in(header) == "week":
        return
    if not all(column.readings[text].is_dated for text in either):
        return  # Some number is over 12.
    if period_in(header) != "month":
        if not all(map(_ISO_MONTH.fullmatch, either)):
            return
        table = f"formats.{recipe.input.name}"
        doubt = Doubt(
            "weeks_as_months",
            f'"{either[0]}" was read as a month, although dates = "weeks"',
            f'Under [{table}], set dates.{column.name} = "weeks" or "months".',
            column=header,
        )
        layout.doubts.append(doubt)
    column.readings |= {text: replace(column.readings[text], as_week=None) for text in either}


def _refusal(
    connection: Connection, column: _Texts, text: str, cause: str, layout: Layout
) -> RefusedInput:
    query = f"select min(source_row) from cells where {column.key} = {literal(text)}"
    row, header = fetch_value(connection, query), layout.header_of(column.name)
    return RefusedInput(located(f"{cause} under [formats]", layout.file, row, header))
