"""Read dates as people write them. A date is a period: `(first day, day after its last)`.

Days are counted from 1970-01-01, and a plain period number `n` is `(n, n + 1)`.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from warranty.clock import EPOCH, as_date

Period = tuple[int, int]

_EXCEL_EPOCH = date(1899, 12, 30).toordinal() - EPOCH
_EXCEL_SERIALS = range(20_000, 80_000)  # 1954 to 2119
_YEARS = range(1950, 2200)
# A few rows in the other order are slips; more are a mix of conventions.
_MAX_SLIPS = 0.05

_MONTH_NAMES = (
    "january janeiro enero januar janner janvier",
    "february fevereiro febrero februar fevrier",
    "march marco marzo marz maerz mrz mars",
    "april abril avril",
    "may maio mayo mai",
    "june junho junio juni juin",
    "july julho julio juli juillet",
    "august agosto aout",
    "september setembro septiembre setiembre septembre",
    "october outubro octubre oktober octobre",
    "november novembro noviembre novembre",
    "december dezembro diciembre dezember decembre",
)
_TIME = re.compile(r"(?:,?\s+|(?<=\d)t)\d{1,2}[:h]\d\d.*$")
_FILLERS = re.compile(
    r"\b(?:de|del|of)\b|(?<=\d)(?:st|nd|rd|th|er|o)\b|^(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]*day)?\b"
)
_PERIOD_WORDS = {"w", "wk", "week", "m", "month", "p", "period", "day", "semana", "mes", "year"}
_WEEK_WORDS = {"w", "wk", "week", "cw", "kw"}


class AmbiguousDates(ValueError):
    """A column reads as well day first as month first."""

    def __init__(self, value: str, cause: str) -> None:
        super().__init__(cause)
        self.value = value


@dataclass(frozen=True)
class Reading:
    """What one text could mean."""

    day_first: Period | None = None
    month_first: Period | None = None
    number: int | None = None  # A period's number, or a year.
    dotted: bool = False  # 05.03.2024, which nobody writes month first.


def read_date(text: str) -> Reading:
    plain = unicodedata.normalize("NFKD", text.replace("\N{EN DASH}", "-")).encode(
        "ascii", "ignore"
    )
    written = _TIME.sub("", plain.decode().lower().strip(" \t'\"="))
    if found := re.fullmatch(r"(\d{5})[.,]\d+|(\d{1,14})(?:[.,]0+)?", written):
        return _from_digits(found[1] or found[2])
    if re.search(r"[^a-z0-9 ./,_-]|^-|\d{9}", written):
        return Reading()
    tokens = re.findall(r"\d+|[a-z]+", _FILLERS.sub(" ", written))
    words = [token for token in tokens if token.isalpha()]
    digits = [token for token in tokens if token.isdigit()]
    if len(words) == 1 and len(digits) == 1 and words[0] in _PERIOD_WORDS:
        return Reading(number=int(digits[0]))
    if not words and len(digits) == 3 and len(digits[0]) <= 2:
        first, second, year = int(digits[0]), int(digits[1]), _year(digits[2])
        return Reading(_day(year, second, first), _day(year, first, second), dotted="." in written)
    period = _from_words(words[0], digits, tokens) if len(words) == 1 else None
    if not words and len(digits) == 3:
        period = _day(*map(int, digits))
    elif not words and len(digits) == 2 and not re.fullmatch(r"\d{4}[.,]\d", written):
        month, year_text = sorted(digits, key=len)
        period = _months(int(year_text), int(month))
    return Reading(period, period)


def needs_day_first(readings: Mapping[str, Reading]) -> str | None:
    """Return a text whose meaning depends on the order of day and month, if there is one."""
    return next(
        (
            text
            for text, reading in readings.items()
            if reading.day_first
            and reading.month_first
            and reading.day_first != reading.month_first
        ),
        None,
    )


def day_first_by_evidence(readings: Mapping[str, Reading], rows: Mapping[str, int]) -> bool | None:
    """Say whether the texts that only read one way are day first; None if there are none.

    Raises:
        AmbiguousDates: If many read only one way, and many only the other.
    """
    votes, example = Counter[bool](), {}
    for text, reading in readings.items():
        if bool(reading.day_first) != bool(reading.month_first):
            votes[bool(reading.day_first)] += rows[text]
            example[bool(reading.day_first)] = text
    if not votes:
        return True if any(reading.dotted for reading in readings.values()) else None
    day_first = votes[True] >= votes[False]
    if votes[not day_first] > _MAX_SLIPS * votes.total():
        cause = f'"{example[True]}" is day first, but "{example[False]}" is month first'
        raise AmbiguousDates(example[not day_first], cause)
    return day_first


def periods_of(
    readings: Mapping[str, Reading], rows: Mapping[str, int], day_first: bool, given: str | None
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
    if given == "weeks":
        mondays = {
            text: first - (first + 3) % 7
            for text, (first, end) in dated.items()
            if end - first == 1
        }
        return dated | {text: (day, day + 7) for text, day in mondays.items()} | _weeks(
            numbers
        ), False
    if given != "numbers":
        undated = {text: number for text, number in numbers.items() if text not in dated}
        if sum(rows[text] for text in undated) <= sum(rows[text] for text in dated):
            return dated, False
        years = {t: p for t, n in undated.items() if (p := _months(n, 1, 12))}
        if sum(rows[text] for text in years) > sum(rows[text] for text in undated) / 2:
            return years | dated, False
        numbers = {
            text: number for text, number in undated.items() if number < _EXCEL_SERIALS.start
        }
    return {text: (number, number + 1) for text, number in numbers.items()}, bool(numbers)


def looks_like_weeks(readings: Mapping[str, Reading]) -> str | None:
    """Return a text such as 202431, if the column has several that cannot be months."""
    undated = {t: each.number for t, each in readings.items() if each.number and not each.day_first}
    weeks = list(_weeks(undated))
    return weeks[0] if len(weeks) > 1 else None


def _weeks(numbers: Mapping[str, int]) -> dict[str, Period]:
    return {text: period for text, n in numbers.items() if (period := _week(*divmod(n, 100)))}


def _from_digits(digits: str) -> Reading:
    number, period = int(digits), None
    if len(digits) in (8, 12, 14):
        period = _day(int(digits[:4]), int(digits[4:6]), int(digits[6:8]))
    elif len(digits) == 6:
        period = _months(*divmod(number, 100))
    elif number in _EXCEL_SERIALS:
        period = _EXCEL_EPOCH + number, _EXCEL_EPOCH + number + 1
    return Reading(period, period, number if number < 10**9 else None)


def _from_words(word: str, digits: list[str], tokens: list[str]) -> Period | None:
    if len(digits) == 2 and word in _WEEK_WORDS | {"q", "t", "m"}:
        number, year = sorted(digits, key=len)
        if word in _WEEK_WORDS:
            return _week(int(year), int(number))
        length = 1 if word == "m" else 3
        return _months(_year(year), length * (int(number) - 1) + 1, length)
    months = {
        month
        for month, names in enumerate(_MONTH_NAMES, 1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    }
    if len(months) != 1:
        return None
    (month,) = months
    # 24-Mar is a day of an unknown year as likely as it is a month.
    if len(digits) == 1 and (len(digits[0]) == 4 or tokens[0] == word):
        return _months(_year(digits[0]), month)
    if len(digits) == 2:
        day, year = reversed(digits) if len(digits[0]) == 4 else digits
        return _day(_year(year), month, int(day))
    return None


def _year(digits: str) -> int:
    year = int(digits)
    return year + (1900 if year >= 70 else 2000) if len(digits) == 2 else year


def _day(year: int, month: int, day: int) -> Period | None:
    whole = _months(year, month)
    return (
        (whole[0] + day - 1, whole[0] + day) if whole and 1 <= day <= whole[1] - whole[0] else None
    )


def _months(year: int, month: int, length: int = 1) -> Period | None:
    if year not in _YEARS or not 1 <= month <= 12:
        return None
    years, after = divmod(month - 1 + length, 12)
    first, end = date(year, month, 1), date(year + years, after + 1, 1)
    return first.toordinal() - EPOCH, end.toordinal() - EPOCH


def _week(year: int, week: int) -> Period | None:
    if year not in _YEARS or not 1 <= week <= date(year, 12, 28).isocalendar().week:
        return None
    monday = date.fromisocalendar(year, week, 1).toordinal() - EPOCH
    return monday, monday + 7


def describe(period: Period) -> str:
    first, last = as_date(period[0]), as_date(period[1] - 1)
    return str(first) if first == last else f"{first} to {last}"


def all_on_month_day(days: list[int], offset: int) -> bool:
    """Say whether every day is a month's first (offset 0) or its last (offset 1)."""
    return all(day < 10**6 and as_date(day + offset).day == 1 for day in days)
