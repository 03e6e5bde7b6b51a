"""Numbers and lists as people read them."""

from collections.abc import Sequence
from math import floor, isfinite, log10

NOTHING = "\N{EN DASH}"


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
