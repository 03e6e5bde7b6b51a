"""A project's time axis: its as-of day, and the periods that ages and waits are counted in.

Days are numbered from 1970-01-01. Where periods are plain numbers, each counts as one day.
"""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

EPOCH = date(1970, 1, 1).toordinal()
# Each kind of period, with its mean length in days.
DAYS_IN = {"day": 1.0, "week": 7.0, "month": 30.4375, "quarter": 91.3125, "year": 365.25}


def as_date(day: int) -> date:
    return date.fromordinal(day + EPOCH)


def months_in(kind: str) -> int:
    return round(DAYS_IN[kind] / DAYS_IN["month"])


@dataclass(frozen=True)
class Clock:
    is_numbered: bool
    as_of: int  # The last day, or period number, that claims cover.
    counts_months: bool
    days_per_unit: float  # 1 where periods are numbers.
    failure_kind: str
    step: str
    latest: int  # The day that the claims reach, which may lie past `as_of`.
    is_midpoint: bool

    @property
    def bucket(self) -> str:
        return "month" if self.step == "day" and not self.is_numbered else self.step

    @property
    def service_kind(self) -> str:
        return "month" if self.bucket == "week" else self.bucket

    @property
    def end_day(self) -> int:
        """The day after the watch ends. Only `midpoint` can end it inside a period."""
        if self.is_midpoint:
            return self.as_of + 1
        return self.first_day(self.period(self.as_of, self.failure_kind) + 1, self.failure_kind)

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

    @cache  # noqa: B019  (a run has few clocks, and every component asks)
    def first_days(self, step: float, steps: int) -> list[date]:
        """Return the first day of each step after the watch ends."""
        return [as_date(self.day_after(step * number)) for number in range(steps)]

    def as_setting(self, day: int) -> date | int:
        return day if self.is_numbered else as_date(day)

    def variables(self) -> dict[str, Any]:
        """Return what the models in `sql/core/` need to know of it."""
        days_per_tick = DAYS_IN["month"] if self.counts_months else 1.0
        end_tick = float(self.end_day)
        if self.counts_months:
            end_tick = self.period(self.as_of, "month") + self.share_passed("month")
            end_tick = end_tick if self.is_midpoint else float(self.period(self.end_day, "month"))
        return {
            "as_of": self.as_of,
            "counts_months": self.counts_months,
            "ticks_per_unit": self.days_per_unit / days_per_tick,
            "end_tick": end_tick,
            "start_shift": 0.0
            if self.is_midpoint
            else DAYS_IN[self.failure_kind] / days_per_tick / 2,
            "step": self.step,
            "last_step": self.period(self.as_of, self.step),
            "bucket": self.bucket,
            "last_bucket": self.period(self.as_of, self.bucket),
        }
