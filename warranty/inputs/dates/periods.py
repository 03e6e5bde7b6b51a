"""A date is a period: `(first day, day after its last)`.

Days are counted from 1970-01-01, and a plain period number `n` is `(n, n + 1)`.
"""

from datetime import date

from warranty.clock import EPOCH, as_date

Period = tuple[int, int]

YEARS = range(1901, 2200)
_FIRST_SHORT_YEAR = 70  # Two digits mean 1970 to 2069.


def full_year(digits: str) -> int:
    year = int(digits)
    if len(digits) != 2:
        return year
    return year + (1900 if year >= _FIRST_SHORT_YEAR else 2000)


def one_day(year: int, month: int, day: int) -> Period | None:
    return day_within(months(year, month), day)


def day_within(period: Period | None, number: int) -> Period | None:
    """Return a period's first, second or later day."""
    if period is None or not 1 <= number <= period[1] - period[0]:
        return None
    return period[0] + number - 1, period[0] + number


def months(year: int, month: int, length: int = 1) -> Period | None:
    if year not in YEARS or not 1 <= month <= 12:
        return None
    index = 12 * year + month - 1
    return first_day_of(index), first_day_of(index + length)


def quarter(year: int, number: int) -> Period | None:
    return months(year, 3 * number - 2, 3)


def week(year: int, number: int) -> Period | None:
    # The 28th of December always lies in its year's last ISO week.
    if year not in YEARS or not 1 <= number <= date(year, 12, 28).isocalendar().week:
        return None
    monday = date.fromisocalendar(year, number, 1).toordinal() - EPOCH
    return monday, monday + 7


def week_around(day: int) -> Period:
    monday = day - as_date(day).weekday()
    return monday, monday + 7


def month_index(day: int) -> int:
    """Return a day's month, counted from January of the year 0."""
    return 12 * as_date(day).year + as_date(day).month - 1


def first_day_of(index: int) -> int:
    year, month = divmod(index, 12)
    return date(year, month + 1, 1).toordinal() - EPOCH


def is_first_of_month(day: int) -> bool:
    return as_date(day).day == 1


def is_day(period: Period) -> bool:
    return period[1] - period[0] == 1


def is_month(period: Period) -> bool:
    return 28 <= period[1] - period[0] <= 31


def describe(period: Period) -> str:
    first, last = as_date(period[0]), as_date(period[1] - 1)
    return str(first) if first == last else f"{first} to {last}"
