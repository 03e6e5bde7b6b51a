"""Numbers and lists as people read them."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from math import floor, isfinite, log10

NOTHING = "\N{EN DASH}"
# Every control code but the tab and the newline, and the marks that reverse a line's direction.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# Not from the locale, so that a run reads the same on every machine.
MONTHS = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
]
_CURRENCY_SIGNS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}


def printable(text: str) -> str:
    """Return text that cannot steer the terminal that shows it."""
    return _CONTROLS.sub("\N{REPLACEMENT CHARACTER}", text)


def moment(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"


def period_name(first_day: date, kind: str) -> str:
    return {
        "week": f"the week of {first_day}",
        "month": f"{MONTHS[first_day.month - 1]} {first_day.year}",
        "quarter": f"Q{(first_day.month + 2) // 3} {first_day.year}",
        "year": str(first_day.year),
    }[kind]


def distribution_name(key: str) -> str:
    return {"weibull": "Weibull", "weibull3": "three-parameter Weibull"}.get(key, key)


def plural(unit: str) -> str:
    return unit + "s" if len(unit) > 2 and unit.isalpha() and not unit.endswith("s") else unit


def listing(names: Sequence[str], most: int = 5) -> str:
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(names: Sequence[str]) -> str:
    return listing([f'"{name}"' for name in names], most=12)


def number(value: float | None, digits: int = 3) -> str:
    """Return at least `digits` significant digits, and all of the whole ones."""
    if value is None or not isfinite(value):
        return NOTHING
    if value and not 1e-5 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}"
    decimals = 0 if value == round(value) else max(digits - 1 - floor(log10(abs(value))), 0)
    return f"{value:,.{decimals}f}"


def percent(share: float | None) -> str:
    if share is None or not isfinite(share):
        return NOTHING
    return f"{number(round(100 * share, 12))}%" if abs(share) >= 1e-7 or not share else "<0.00001%"


def rounded(value: float, *bounds: float | None) -> float:
    """Return an estimate to three digits, or to two if a bound is more than a tenth away."""
    is_rough = any(bound is not None and abs(bound - value) > abs(value) / 10 for bound in bounds)
    return float(f"{value:.{2 if is_rough else 3}g}")


def money(amount: float | None, currency: str | None = None) -> str:
    if amount is None or not isfinite(amount):
        return NOTHING
    size = abs(amount)
    if size >= 100 or size == 0:
        digits = f"{size:,.0f}"
    elif size >= 0.1:
        digits = f"{size:,.2f}"
    else:
        digits = number(size, 2)
    return f"{'-' if amount < 0 else ''}{currency_sign(currency)}{digits}"


def currency_sign(currency: str | None) -> str:
    """Return what stands before an amount: a symbol, or else the currency's name and a space."""
    if currency is None:
        return ""
    sign = _CURRENCY_SIGNS.get(currency.upper(), currency)
    return sign + " " if sign[-1].isalpha() else sign


def counted(count: float, noun: str) -> str:
    return f"{number(count)} {noun if count == 1 else plural(noun)}"
