"""What a whole column's texts show of their meaning. Each comes with its number of rows."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from warranty.clock import as_date
from warranty.inputs.dates import periods
from warranty.inputs.dates.periods import Period
from warranty.inputs.dates.text import SERIALS, Reading

Readings = Mapping[str, Reading]
Rows = Mapping[str, int]

# A few rows in another form are slips; more are a convention.
_MAX_SLIPS = 0.05
# Smaller numbers are as likely to count days as to be years.
_PLAIN_YEARS = range(1950, periods.YEARS.stop)
_SHARE_OF_DAYS_TO_12 = 0.4


class AmbiguousDates(ValueError):
    """A column reads as well day first as month first."""

    def __init__(self, value: str, cause: str) -> None:
        super().__init__(cause)
        self.value = value


@dataclass(frozen=True)
class Swap:
    """The signs that a spreadsheet took a column's days for months wherever it could."""

    day_first: bool  # Of the texts that it could not take so.
    chance: float  # That honest dates would be split in this way.


def needs_day_first(readings: Readings) -> str | None:
    """Return a text whose meaning depends on the order of day and month, if there is one."""
    for text, reading in readings.items():
        if reading.day_first and reading.month_first and reading.day_first != reading.month_first:
            return text
    return None


def day_first_by_evidence(readings: Readings, rows: Rows) -> bool | None:
    """Say whether the texts that only read one way are day first; None if there are none.

    Raises:
        AmbiguousDates: If many read only one way, and many only the other.
    """
    votes, example = Counter[bool](), {}
    for text, reading in readings.items():
        if bool(reading.day_first) != bool(reading.month_first):
            votes[bool(reading.day_first)] += rows[text]
            example[bool(reading.day_first)] = text
    is_dotted = any(reading.is_dotted for reading in readings.values())
    if is_dotted and votes[False] <= _MAX_SLIPS * sum(rows.values()) and not votes[True]:
        return True
    if not votes:
        return None
    day_first = votes[True] >= votes[False]
    if votes[not day_first] > _MAX_SLIPS * votes.total():
        cause = f'"{example[True]}" is day first, but "{example[False]}" is month first'
        raise AmbiguousDates(example[not day_first], cause)
    return day_first


def lone_witness(readings: Readings, rows: Rows) -> str | None:
    """Return a text that shows the order of day and month, if so few do that all may be slips."""
    witnesses = [
        text for text, each in readings.items() if bool(each.day_first) != bool(each.month_first)
    ]
    are_few = sum(rows[text] for text in witnesses) <= _MAX_SLIPS * sum(
        rows[text] for text, each in readings.items() if each.is_in_either_order
    )
    return witnesses[0] if witnesses and are_few and not readings[witnesses[0]].is_dotted else None


def periods_of(
    readings: Readings, rows: Rows, day_first: bool, given: str | None
) -> tuple[dict[str, Period], bool]:
    """Return the period of each readable text, and whether the column holds plain numbers.

    `given` is the setting `dates`.
    """
    dated = {
        text: period
        for text, reading in readings.items()
        if (period := reading.day_first if day_first else reading.month_first)
    }
    numbers = {text: each.number for text, each in readings.items() if each.number is not None}
    if given == "numbers":
        return _numbered(numbers)
    if given == "weeks":
        days = {text: period[0] for text, period in dated.items() if periods.is_day(period)}
        weeks = {text: periods.week_around(day) for text, day in days.items()}
        weeks |= {text: each.as_week for text, each in readings.items() if each.as_week}
        return dated | weeks, False

    def rows_of(texts: Mapping[str, object]) -> int:
        return sum(rows[text] for text in texts)

    undated = {text: number for text, number in numbers.items() if text not in dated}
    if rows_of(undated) <= rows_of(dated):
        return dated, False
    plain_years = {text: number for text, number in undated.items() if number in _PLAIN_YEARS}
    if given == "years" or rows_of(plain_years) > rows_of(undated) / 2:
        years = {text: periods.months(number, 1, 12) for text, number in undated.items()}
        return {text: year for text, year in years.items() if year} | dated, False
    return _numbered({text: number for text, number in undated.items() if number < SERIALS.start})


def _numbered(numbers: Mapping[str, int]) -> tuple[dict[str, Period], bool]:
    return {text: (number, number + 1) for text, number in numbers.items()}, bool(numbers)


def only_a_week(readings: Readings, rows: Rows) -> str | None:
    """Return a text such as 202431 or 31.2024, if too many are no months for them to be slips."""
    weeks = [
        text
        for text, reading in readings.items()
        if reading.as_week and not reading.is_dated and not is_short_code(reading)
    ]
    are_many = sum(rows[text] for text in weeks) > _MAX_SLIPS * sum(rows.values())
    are_numbers = all(readings[text].number for text in weeks)
    return weeks[0] if len(weeks) > 1 and (are_many or are_numbers) else None


def is_short_code(reading: Reading) -> bool:
    """Say whether a text could be two digits of a year and two of a week or month."""
    return reading.as_week is not None and reading.number is not None and reading.number < 10_000


def typed_days(readings: Readings) -> dict[str, int]:
    """Return the texts that a spreadsheet's date cells become, each with its day."""
    return {
        text: reading.day_first[0]
        for text, reading in readings.items()
        if reading.day_first
        and periods.is_day(reading.day_first)
        and not reading.is_in_either_order
        and not any(map(str.isalpha, text))
    }


def could_be_swapped(readings: Readings) -> bool:
    """Say whether every date cell has a day that could be a month. Firsts alone are months."""
    days = {as_date(day).day for day in typed_days(readings).values()}
    return 1 < max(days, default=0) <= 12


def swap_shown(readings: Readings) -> Swap | None:
    """A spreadsheet of the other order makes dates of days to 12, and leaves the rest text."""
    texts = [each for each in readings.values() if each.is_in_either_order and each.is_dated]
    orders = {(bool(each.day_first), bool(each.month_first)) for each in texts}
    if not could_be_swapped(readings) or orders not in ({(True, False)}, {(False, True)}):
        return None
    cells = len(typed_days(readings))
    chance = _SHARE_OF_DAYS_TO_12**cells * (1 - _SHARE_OF_DAYS_TO_12) ** len(texts)
    return Swap(day_first=bool(texts[0].day_first), chance=chance)


def swapped(day: int) -> Period | None:
    date = as_date(day)
    return periods.one_day(date.year, date.day, date.month)
