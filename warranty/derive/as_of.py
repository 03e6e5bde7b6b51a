"""Settle the as-of day: the last day, or period number, that the claims cover."""

from datetime import date
from itertools import pairwise
from typing import Any

from warranty.clock import EPOCH, as_date
from warranty.errors import RefusedInput, located
from warranty.notices import Notice
from warranty.warehouse.connection import Connection, fetch_rows, fetch_value

# The latest date is suspect after a silence this long: in days or numbered periods, and in
# usual gaps between claims.
_SUSPECT_DAYS, _SUSPECT_PERIODS, _SUSPECT_GAPS = 180, 6, 10
_YEARS = range(1900, 2200)


def day_of(key: str, given: date | int, is_numbered: bool) -> int:
    """Return a setting's date as a day, or refuse it if the inputs count time another way."""
    if isinstance(given, int):
        if not is_numbered:
            raise RefusedInput(f"{key}: the inputs have dates, so it must be a date, not {given}")
        return given
    if is_numbered:
        raise RefusedInput(
            f"{key}: the inputs have period numbers, so it must be a number, not {given}"
        )
    return _in_range(key, given.toordinal() - EPOCH)


def latest_claim(connection: Connection, is_numbered: bool) -> tuple[int, Notice]:
    """Return the day that the standing claims reach, and the note that it is the as-of day."""
    by_date = """select known_from, known_to, sum(rows) as claims from core.claim_dates
        where {} group by all order by known_to desc, known_from"""
    # If no claim stands, the run must still get far enough to say why.
    claims = fetch_rows(connection, by_date.format("status is null")) or fetch_rows(
        connection, by_date.format("true")
    )
    if not claims:
        raise RefusedInput(
            located("analysis.as_of: is needed, as no claim has a usable date", "warranty.toml")
        )
    latest = claims[0]["known_to"] - 1
    shown = latest if is_numbered else as_date(latest)
    end_built = fetch_value(connection, "select max(produced_to) from core.listed_production")
    if _ends_far_from_the_rest(claims, end_built or 0, is_numbered):
        raise RefusedInput(_far_date(connection, shown))
    message = (
        "No `as_of` is set, so the claims are taken to be complete up to their latest date,"
        f" {shown}."
    )
    return latest if is_numbered else _in_range("as_of", latest), Notice("note", "as_of", message)


def _in_range(key: str, day: int) -> int:
    if as_date(day).year not in _YEARS:
        raise RefusedInput(f"{key}: {as_date(day)} must lie between {_YEARS[0]} and {_YEARS[-1]}")
    return day


def _ends_far_from_the_rest(
    claims: list[dict[str, Any]], end_built: int, is_numbered: bool
) -> bool:
    """Say whether a long silence comes before the latest 1% of the claims, as a typo makes it."""
    total, later = sum(row["claims"] for row in claims), 0
    least = _SUSPECT_PERIODS if is_numbered else _SUSPECT_DAYS
    for row, earlier in pairwise(claims):
        later += row["claims"]
        if later > max(1, total // 100):
            break
        silence = row["known_from"] - max(earlier["known_to"], end_built)
        usual_gap = (earlier["known_to"] - claims[-1]["known_from"]) / (total - later)
        if silence > max(least, _SUSPECT_GAPS * usual_gap):
            return True
    return False


def _far_date(connection: Connection, shown: date | int) -> str:
    (claim,) = fetch_rows(
        connection,
        """select source_file, source_row, if(reported_to > failed_to, 'reported', 'failed') as name
        from core.standing_claims where problem is null
        order by verdict is null desc, greatest(failed_to, reported_to) desc, claim_key limit 1""",
    )
    cause = (
        f"{shown} is far later than the other claims. Mend it if it is mistyped, or set as_of"
        " to the last day that the claims cover"
    )
    return located(cause, claim["source_file"], claim["source_row"], claim["name"])
