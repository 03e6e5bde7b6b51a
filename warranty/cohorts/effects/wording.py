"""Findings in plain words."""

from dataclasses import dataclass
from math import isfinite

from warranty.clock import Clock, as_date
from warranty.cohorts.effects.findings import Finding
from warranty.cohorts.effects.periods import Periods
from warranty.words import MONTHS, money, number, rounded

# An interval around 1 whose bounds differ by more than this factor says nothing yet.
_TOO_WIDE = 2.0


@dataclass(frozen=True)
class PeriodNames:
    periods: Periods
    clock: Clock

    def first_day(self, period: int) -> int:
        return self.clock.first_day(int(self.periods.first_cells[period]), self.clock.period_kind)

    def whole(self, period: int) -> str:
        if self.clock.is_numbered:
            return f"period {self.first_day(period)}"
        year = as_date(self._inside(period)).year
        return f"{self.in_year(period)} {year}" if self.periods.months < 12 else str(year)

    def in_year(self, period: int) -> str:
        if self.clock.is_numbered:
            return f"period {self.first_day(period)}"
        month = as_date(self._inside(period)).month - 1
        return MONTHS[month] if self.periods.months < 3 else f"Q{month // 3 + 1}"

    def _inside(self, period: int) -> int:
        """A month of whole weeks may begin a few days early."""
        return self.first_day(period) + 7


def describe(
    finding: Finding, names: PeriodNames, cost_avoided: float, currency: str | None
) -> str:
    period, other = finding.period or 0, finding.other_period or 0
    times = f"{_ratio(finding.factor)} times"
    interval = f"({_ratio(finding.lower)} to {_ratio(finding.upper)})"
    match finding.kind:
        case "step":
            cost = ""
            if isfinite(cost_avoided):
                cost = f", worth {money(rounded(abs(cost_avoided), 0), currency)}"
            return _step(finding, names.whole(period), times, interval, cost)
        case "batch":
            when = f"in {names.whole(period)}"
            if other > period:
                when = f"from {names.whole(period)} to {names.whole(other)}"
            return f"Units built {when} fail at {times} the rate of those around them {interval}."
        case "trend":
            return (
                f"Builds have been getting {'better' if finding.factor < 1 else 'worse'}: units"
                f" built since {names.whole(period)} fail at {times} the rate of those built"
                f" up to {names.whole(other)} {interval}."
            )
        case "lots":
            return f"Build periods differ at random, typically by {times} {interval}."
        case "season":
            peak, trough = names.in_year(period), names.in_year(other)
            return f"Claims peak in {peak}, at {times} {trough} {interval}."
        case "campaign":
            return (
                f"In {names.whole(period)} alone, claims ran at {times} the usual rate {interval}."
            )
        case "spell":
            return (
                "Claims vary from period to period by more than chance. The highest was"
                f" {names.whole(period)}, at {times} the usual rate {interval}."
            )
    return f"Just before the warranty ends, claims run at {times} the rate expected {interval}."


def _step(finding: Finding, since: str, times: str, interval: str, cost: str) -> str:
    if finding.is_clear:
        return (
            f"Units built since {since} fail at {times} the earlier rate {interval}. Over their"
            f" warranty that {'avoids' if finding.factor < 1 else 'adds'} about"
            f" {number(round(rounded(abs(finding.claims_avoided), 0)))} claims{cost}."
        )
    if finding.upper < _TOO_WIDE * finding.lower:
        return (
            f"The change of {since} has made no clear difference: units built since fail at"
            f" {times} the earlier rate {interval}."
        )
    so_far = (
        f": the ratio may be anywhere from {interval[1:-1]}" if isfinite(finding.factor) else ""
    )
    return f"It is too early to say whether the change of {since} worked{so_far}."


def _ratio(value: float) -> str:
    return number(float(f"{value:.2g}"), 2)
