"""Read the project's clock off its staged rows."""

from datetime import date
from itertools import accumulate, pairwise
from typing import Any

from warranty.clock import DAYS_IN, EPOCH, Clock, as_date
from warranty.errors import RefusedInput, located
from warranty.notices import Notice
from warranty.settings.analysis import Analysis
from warranty.warehouse.connection import Connection, fetch_rows, fetch_value, run_sql

# A lag or a delay is estimated only from at least this many claims that show it.
MIN_WAITS = 30
# This share of a column's dates may be finer than months without turning the count to days.
_STRAYS = 0.01
# The latest date is suspect after a silence this long, in days and in usual gaps between claims.
_SUSPECT_DAYS, _SUSPECT_GAPS = 180, 10


def read_clock(connection: Connection, analysis: Analysis) -> tuple[Clock, list[Notice]]:
    is_numbered = fetch_value(connection, "select getvariable('is_numbered')")
    run_sql(connection, "core/resolutions")
    claims = fetch_rows(
        connection,
        """select known_from, known_to, sum(rows) as claims from claim_dates
        group by all order by known_to desc, known_from""",
    )
    (built,) = fetch_rows(
        connection,
        "select min(first_day) as first_day, max(end_day) as end_day from production_dates",
    )
    is_midpoint = analysis.ages == "midpoint"
    if built["first_day"] is None and not claims:
        return Clock(True, 0, False, 1.0, "day", "day", 0, is_midpoint), []
    unit = analysis.unit.lower().removesuffix("s")
    if not is_numbered and unit not in DAYS_IN:
        cause = (
            "analysis.unit: inputs have dates, so it must be day, week, month or year, not"
            f' "{analysis.unit}"'
        )
        raise RefusedInput(located(cause, "warranty.toml"))

    columns = fetch_rows(connection, "from resolutions order by rows desc, usual")
    aging = [column for column in columns if column["name"] != "reported"]
    failed = [_kind(column["usual"]) for column in columns if column["name"] == "failed"]
    waits = [c for c in columns if c["name"] in ("failed", "produced") or c["rows"] >= MIN_WAITS]
    as_of, notices = _as_of(connection, analysis.as_of, claims, built["end_day"], is_numbered)
    if not is_numbered and not 1950 <= as_date(as_of).year < 2200:
        raise RefusedInput(f"as_of: {as_date(as_of)} must lie between 1950 and 2199")
    clock = Clock(
        is_numbered=is_numbered,
        as_of=as_of,
        counts_months=all(column["finer_rows"] <= _STRAYS * column["rows"] for column in aging),
        days_per_unit=1.0 if is_numbered else DAYS_IN[unit],
        failure_kind=failed[0] if failed else _kind(aging[0]["usual"]),
        step=_kind(max(column["usual"] for column in waits)),
        latest=_latest(claims),
        is_midpoint=is_midpoint,
    )
    if built["first_day"] is not None and as_of < built["first_day"]:
        first = clock.as_setting(built["first_day"])
        raise RefusedInput(
            f"as_of: {clock.as_setting(as_of)} is before production starts, at {first}"
        )
    if clock.share_passed(clock.failure_kind) < 1:
        message = (
            f"Failures are dated by {clock.failure_kind}, and as_of cuts the last one short. All"
            f" its claims count as made by {as_date(as_of)}; if they cover the whole"
            f" {clock.failure_kind}, set as_of to its last day."
        )
        notices.append(Notice("warning", "as_of_inside_period", message))
    if len(set(failed)) > 1 and not is_midpoint:
        message = (
            f'Products date their failures by different periods, but ages = "{analysis.ages}"'
            f' counts all by the {clock.failure_kind}. Use "midpoint", or a project for each.'
        )
        notices.append(Notice("warning", "mixed_resolutions", message))
    return clock, notices


def _latest(claims: list[dict[str, Any]]) -> int:
    """Return the day that the claims reach, less the few that a mistyped year could explain."""
    later = accumulate(row["claims"] for row in claims)
    stray = sum(row["claims"] for row in claims) // 500
    return next(
        (int(row["known_to"]) - 1 for row, n in zip(claims, later, strict=True) if n > stray), 0
    )


def _kind(days: int) -> str:
    return min(DAYS_IN, key=lambda kind: abs(DAYS_IN[kind] - days))


def _as_of(
    connection: Connection,
    given: date | int | None,
    claims: list[dict[str, Any]],
    end_built: int | None,
    is_numbered: bool,
) -> tuple[int, list[Notice]]:
    if given is not None:
        if isinstance(given, date) == is_numbered:
            kind = (
                "period numbers, so it must be a number"
                if is_numbered
                else "dates, so it must be a date"
            )
            raise RefusedInput(f"as_of: the inputs have {kind}, not {given}")
        return (given.toordinal() - EPOCH if isinstance(given, date) else given), []
    if not claims:
        raise RefusedInput(
            located("analysis.as_of: is needed, as no claim has a usable date", "warranty.toml")
        )
    latest = claims[0]["known_to"] - 1
    shown = latest if is_numbered else as_date(latest)
    total, later = sum(row["claims"] for row in claims), 0
    for row, earlier in pairwise(claims):
        later += row["claims"]
        if later > max(1, total // 100):
            break
        silence = row["known_from"] - max(earlier["known_to"], end_built or 0)
        usual = (earlier["known_to"] - claims[-1]["known_from"]) / (total - later)
        if silence > max(6 if is_numbered else _SUSPECT_DAYS, _SUSPECT_GAPS * usual):
            raise RefusedInput(_far_date(connection, shown))
    message = (
        "No `as_of` is set, so the claims are taken to be complete up to their latest date,"
        f" {shown}."
    )
    return latest, [Notice("note", "as_of", message)]


def _far_date(connection: Connection, shown: date | int) -> str:
    (claim,) = fetch_rows(
        connection,
        """select source_file, source_row, if(reported_to > failed_to, 'reported', 'failed') as name
        from staging.claims where problem is null
        order by greatest(failed_to, reported_to) desc, source_file, source_row limit 1""",
    )
    cause = (
        f"{shown} is far later than the other claims. Mend it if it is mistyped, or set as_of"
        " to the last day that the claims cover"
    )
    return located(cause, claim["source_file"], claim["source_row"], claim["name"])
