"""Refuse a sales lag or reporting delay that no fleet has, before it is spread over time."""

from collections.abc import Iterator

from warranty.clock import DAYS_IN
from warranty.settings.project import Settings

_LONGEST_YEARS = 100
_SHORTEST = 1e-12  # In any unit. Squares of much smaller ones round to nothing.


def absurd_waits(settings: Settings) -> Iterator[str]:
    """Yield the key and the cause for each."""
    unit = settings.analysis.unit.lower().removesuffix("s")
    longest = _LONGEST_YEARS * DAYS_IN["year"] / DAYS_IN.get(unit, DAYS_IN["day"])
    products = [(f"products.{name}.", own) for name, own in settings.products.items()]
    for prefix, table in [("", settings), *products]:
        for name in ("sales_lag", "reporting_delay"):
            for key in ("mean", "sd"):
                value = getattr(getattr(table, name), key, None)
                if value is not None and not _SHORTEST <= value <= longest:
                    yield (
                        f"{prefix}{name}.{key}: must lie between {_SHORTEST:g} and {longest:,.0f},"
                        f" not {value:g}. It is in the project's unit, {settings.analysis.unit}"
                    )
