"""Doubt a column of dates that could be read, but looks as if it meant something else."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from warranty.clock import as_date
from warranty.inputs.dates import evidence, periods
from warranty.inputs.dates.headers import period_in
from warranty.inputs.dates.periods import Period, describe
from warranty.inputs.dates.text import SERIALS, Reading
from warranty.inputs.doubts import Doubt
from warranty.inputs.recipe import Recipe

# As a spreadsheet's serials, year and day codes of 2020 to 2029 fall before this year.
_JULIAN_CODES_END = 1981
_LAST_PLAUSIBLE_YEAR = 2069
_FEWEST_SWAPPED_MONTHS = 4


@dataclass(frozen=True)
class ReadColumn:
    name: str
    header: str
    readings: Mapping[str, Reading]
    periods: Mapping[str, Period]
    is_numbered: bool


def doubts_about(column: ReadColumn, recipe: Recipe) -> Iterator[Doubt]:
    given, table = recipe.format, f"formats.{recipe.input.name}"
    if not column.periods:
        return
    text = next(iter(column.periods))
    taken = "a period's number" if column.is_numbered else describe(column.periods[text])

    def doubt(topic: str, other: str, key: str, value: str, or_else: str) -> Doubt:
        setting = f"{key} = {value}" if key == "swapped_dates" else _of(key, column.name, value)
        return Doubt(
            topic,
            f'"{text.strip()}" was read as {taken}, but the column looks like {other}',
            f"Under [{table}], set {setting} if so, or else {or_else}.",
            column=column.header,
            setting=f"{table}.{setting}",
        )

    if given.day_first is None and _is_likelier_year_first(column):
        pattern = re.sub(r"\D*\d+(\D+)\d+(\D+)\d+.*", r"%y\1%m\2%d", text)
        yield doubt(
            "year_first", "dates that start with the year", "date_pattern", pattern, _order(column)
        )
    if given.swapped_dates is None and _are_months_as_days_of_january(column):
        other = "months whose day and month a spreadsheet swapped"
        yield doubt("swapped_dates", other, "swapped_dates", "true", "swapped_dates = false")
    if given.dates_of(column.name):
        return
    if period_in(column.header) == "week" and _are_months_or_weeks(column):
        yield doubt(
            "weeks_as_months", "weeks", "dates", "weeks", _of("dates", column.name, "months")
        )
    if _are_short_codes(column):
        are_weeks = any(int(each.number or 0) % 100 > 12 for each in column.readings.values())
        kind = "week" if are_weeks or period_in(column.header) == "week" else "month"
        pattern = "%y%V" if kind == "week" else "%y%m"
        as_read = _of("dates", column.name, "numbers" if column.is_numbered else "years")
        yield doubt("date_codes", f"codes of a year and a {kind}", "date_pattern", pattern, as_read)
    if _are_julian_codes(column):
        other, as_read = "codes of a year and its day", _of("dates", column.name, "days")
        yield doubt("date_codes", other, "date_pattern", "%y%j", as_read)


def _of(key: str, column: str, value: str) -> str:
    return f'{key}.{column} = "{value}"'


def _order(column: ReadColumn) -> str:
    is_day_first = all(column.readings[t].day_first == p for t, p in column.periods.items())
    return f"day_first = {str(is_day_first).lower()}"


def _is_likelier_year_first(column: ReadColumn) -> bool:
    """Read in the wrong order, the days of a few months are strewn over decades."""
    texts = [text for text in column.periods if column.readings[text].is_in_either_order]
    other_way = [period[0] for text in texts if (period := column.readings[text].year_first)]
    if not texts or len(other_way) < len(texts):
        return False
    days = [column.periods[text][0] for text in texts]
    for edge in (0, 1):  # Months that are labelled by their first day, or by their last.
        if all(periods.is_first_of_month(day + edge) for day in days):
            return False
    return max(other_way) - min(other_way) < max(days) - min(days)


def _are_months_as_days_of_january(column: ReadColumn) -> bool:
    dates = [as_date(day) for day in evidence.typed_days(column.readings).values()]
    return (
        len(dates) == len(column.periods) >= _FEWEST_SWAPPED_MONTHS
        and all(date.month == 1 and date.day <= 12 for date in dates)
        and len({date.year for date in dates}) > 1
        and len({date.day for date in dates}) >= _FEWEST_SWAPPED_MONTHS
    )


def _are_months_or_weeks(column: ReadColumn) -> bool:
    return all(
        periods.is_month(period) and column.readings[text].as_week
        for text, period in column.periods.items()
    )


def _are_short_codes(column: ReadColumn) -> bool:
    readings = [column.readings[text] for text in column.periods]
    if not all(map(evidence.is_short_code, readings)):
        return False
    return column.is_numbered or max(each.number or 0 for each in readings) > _LAST_PLAUSIBLE_YEAR


def _are_julian_codes(column: ReadColumn) -> bool:
    numbers = [column.readings[text].number or 0 for text in column.periods]
    return (
        all(number in SERIALS and 1 <= number % 1000 <= 366 for number in numbers)
        and as_date(max(column.periods.values())[0]).year < _JULIAN_CODES_END
    )
