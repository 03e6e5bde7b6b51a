"""A product's time axis: the days that its claims cover, and the periods that it counts in.

Days are numbered from 1970-01-01. Where periods are plain numbers, each counts as one day.
"""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date
from typing import Any

EPOCH = date(1970, 1, 1).toordinal()
# Each kind of period, with its mean length in days.
DAYS_IN = {"day": 1.0, "week": 7.0, "month": 30.4375, "quarter": 91.3125, "year": 365.25}


def as_date(day: int) -> date:
    return date.fromordinal(day + EPOCH)


def as_day(setting: date | int) -> int:
    return setting if isinstance(setting, int) else setting.toordinal() - EPOCH


def months_in(kind: str) -> int:
    return round(DAYS_IN[kind] / DAYS_IN["month"])


@dataclass(frozen=True)
class Clock:
    is_numbered: bool
    as_of: int  # The last day, or period number, that claims cover.
    counts_months: bool  # Whether ages count calendar months; else days.
    days_per_unit: float  # 1 where periods are numbers.
    failure_kind: str  # The period that its failures are dated by.
    step: str  # The coarsest period among its dates, which waits are counted in.
    latest: int  # The day that the claims reach, which may lie past `as_of`.
    is_midpoint: bool
    claims_from: int | None = None  # The first day that claims cover, if not all since the build.

    @property
    def period_kind(self) -> str:
        """The period of its cells: a step, but a month where steps are single days."""
        return "month" if self.step == "day" and not self.is_numbered else self.step

    @property
    def last_period(self) -> int:
        """The period of its cells that holds the as-of day."""
        return self.period(self.as_of, self.period_kind)

    @property
    def service_kind(self) -> str:
        """The period that "months in service" are counted in."""
        return "month" if self.period_kind == "week" else self.period_kind

    @property
    def end_day(self) -> int:
        """The day after the watch ends. Only `midpoint` can end it inside a period."""
        if self.is_midpoint:
            return self.as_of + 1
        return self.first_day(self.period(self.as_of, self.failure_kind) + 1, self.failure_kind)

    @property
    def last_whole_day(self) -> int:
        """The last day, up to the as-of day, that ends a period of the failures' dates."""
        return self.first_day(self.period(self.as_of + 1, self.failure_kind), self.failure_kind) - 1

    def length(self, kind: str) -> float:
        """Return a kind of period's length, as an age."""
        return DAYS_IN[kind] / self.days_per_unit

    def period(self, day: int, kind: str) -> int:
        if kind in ("day", "week"):
            return day if kind == "day" else (day + 3) // 7
        return (as_date(day).year * 12 + as_date(day).month - 1) // months_in(kind)

    def first_day(self, period: int, kind: str) -> int:
        if kind in ("day", "week"):
            return period if kind == "day" else period * 7 - 3
        year, month = divmod(period * months_in(kind), 12)
        return date(year, month + 1, 1).toordinal() - EPOCH

    def share_passed(self, kind: str) -> float:
        """Return how much of the as-of period had passed when the watch ended."""
        period = self.period(self.as_of, kind)
        first, end = self.first_day(period, kind), self.first_day(period + 1, kind)
        return min((self.end_day - first) / (end - first), 1)

    def day_after(self, age: float) -> int:
        """Return the day this long after the watch ends. Whole months go by the calendar."""
        months = age * self.days_per_unit / DAYS_IN["month"]
        if self.is_numbered or abs(months - round(months)) > 1e-9:
            return self.end_day + round(age * self.days_per_unit)
        end = as_date(self.end_day)
        first = self.first_day(self.period(self.end_day, "month") + round(months), "month")
        return first + min(end.day, monthrange(as_date(first).year, as_date(first).month)[1]) - 1

    def days_back(self, step: float, first: int) -> list[int]:
        """Return the days that cut the time from `first`, or just before, to the end into steps."""
        days = [self.end_day]
        while days[-1] > first:
            days.append(self.day_after(-step * len(days)))
        return days[::-1]

    def as_setting(self, day: int) -> date | int:
        return day if self.is_numbered else as_date(day)

    def dated(self, name: str, days: int | list[int]) -> dict[str, Any]:
        """Return days as a mart's column of dates, or as its twin for period numbers."""
        if self.is_numbered:
            return {f"{name}_number": days}
        return {name: list(map(as_date, days)) if isinstance(days, list) else as_date(days)}

    def share_watched(self, period: int, kind: str) -> float:
        """Return how much of a period lies between the first day of the claims and their end."""
        first, end = self.first_day(period, kind), self.first_day(period + 1, kind)
        watched_from = first if self.claims_from is None else max(first, self.claims_from)
        return max(min(end, self.end_day) - watched_from, 0) / (end - first)

    def tick(self, day: int) -> float:
        """Return the start of a day in what ages are counted in: calendar months, or days."""
        if not self.counts_months:
            return float(day)
        month = self.period(day, "month")
        first, end = self.first_day(month, "month"), self.first_day(month + 1, "month")
        return month + (day - first) / (end - first)

    def time_of(self, day: int) -> float:
        """Return how long after the watch's end a day begins, in the project's unit."""
        tick_length = self.length("month" if self.counts_months else "day")
        return round((self.tick(day) - self.tick(self.end_day)) * tick_length, 9)

    def for_sql(self) -> dict[str, Any]:
        """Return the fields of `clock` in `sql/macros/time.sql`."""
        days_per_tick = DAYS_IN["month"] if self.counts_months else 1.0
        half_a_period = DAYS_IN[self.failure_kind] / days_per_tick / 2
        first = self.claims_from
        return {
            "counts_months": self.counts_months,
            "ticks_per_unit": self.days_per_unit / days_per_tick,
            "first_tick": None if first is None else self.tick(first),
            "end_tick": self.tick(self.end_day),
            "start_shift": 0.0 if self.is_midpoint else half_a_period,
            "step": self.step,
            "first_step": None if first is None else self.period(first, self.step),
            "last_step": self.period(self.as_of, self.step),
            "period_kind": self.period_kind,
        }
