"""Numbers and lists as people read them."""

import re
from collections.abc import Sequence
from datetime import datetime
from math import floor, isfinite, log10

NOTHING = "\N{EN DASH}"
# Every control code but the tab and the newline, and the marks that reverse a line's direction.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Return text that cannot steer the terminal that shows it."""
    return _CONTROLS.sub("\N{REPLACEMENT CHARACTER}", text)


def moment(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"


def plural(unit: str) -> str:
    return unit + "s" if len(unit) > 2 and unit.isalpha() and not unit.endswith("s") else unit


def listing(names: Sequence[str], most: int = 5) -> str:
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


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


def money(amount: float | None) -> str:
    if amount is None or not isfinite(amount):
        return NOTHING
    return (
        f"{amount:,.0f}"
        if abs(amount) >= 1000
        else f"{amount:,.2f}"
        if abs(amount) >= 0.1
        else number(amount, 2)
    )
