"""Read each product's clock off its own dates, so that no product changes another's ages."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from math import ceil
from typing import Any

from warranty.clock import DAYS_IN, Clock, as_date
from warranty.derive.as_of import day_of
from warranty.errors import RefusedInput, located
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.settings.analysis import Analysis
from warranty.warehouse.connection import Connection, create_table, fetch_rows, sql_text

# A lag or a delay is estimated only from at least this many claims that show it.
MIN_WAITS = 30
# This share of a column's dates may be finer than months without turning the count to days.
_STRAYS = 0.01
_MOST_STEPS = 400  # A longer history is cut at every second step, or third.
_SQL_TYPES = {
    "product": "product_name",
    "counts_months": "boolean",
    "ticks_per_unit": "double",
    "first_tick": "double",
    "end_tick": "double",
    "start_shift": "double",
    "step": "period_kind",
    "first_step": "integer",
    "last_step": "integer",
    "period_kind": "period_kind",
}


def read_clocks(
    connection: Connection, settings: Settings, as_of: int, is_numbered: bool
) -> dict[str, Clock]:
    """Return the clock of each product with production, and write the table `product_clocks`."""
    columns = defaultdict(list)
    for column in fetch_rows(connection, "from core.resolutions order by rows desc, usual"):
        columns[column["product"]].append(column)
    latest = dict(connection.execute(sql_text("core/queries/latest_claims")).fetchall())
    clocks = {
        name: _clock(settings.for_product(name).analysis, own, as_of, latest.get(name), is_numbered)
        for name, own in columns.items()
    }
    rows = [(name, *clock.for_sql().values()) for name, clock in clocks.items()]
    create_table(connection, "product_clocks", _SQL_TYPES, rows)
    return clocks


def write_past_steps(connection: Connection, settings: Settings, clocks: dict[str, Clock]) -> None:
    """Write the table `past_steps`: each product's history, cut as its forecast is."""
    query = "select product, first_built from core.products where units is not null"
    rows = []
    for name, first_built in connection.execute(query).fetchall():
        clock = clocks[name]
        first = max(first_built, clock.claims_from or first_built)
        step = max(settings.forecast.step, clock.length(clock.failure_kind))
        step *= max(ceil((clock.end_day - first) / clock.days_per_unit / step / _MOST_STEPS), 1)
        rows += [(name, *days) for days in pairwise(clock.days_back(step, first))]
    types = {"product": "product_name", "first_day": "integer", "end_day": "integer"}
    create_table(connection, "past_steps", types, rows)


def doubts_about(clocks: dict[str, Clock]) -> list[Notice]:
    """Warn once for each kind of period that the as-of day cuts short."""
    cut_short = {
        clock.failure_kind: clock.as_of
        for clock in clocks.values()
        if clock.share_passed(clock.failure_kind) < 1
    }
    return [
        Notice(
            "warning",
            "as_of_inside_period",
            f"Failures are dated by {kind}, and as_of cuts the last one short. All its claims count"
            f" as made by {as_date(as_of)}; if they cover the whole {kind}, set as_of to its last"
            " day.",
        )
        for kind, as_of in sorted(cut_short.items())
    ]


def _clock(
    analysis: Analysis,
    columns: list[dict[str, Any]],
    as_of: int,
    latest: int | None,
    is_numbered: bool,
) -> Clock:
    """`columns` are the product's date columns, the most filled first."""
    aging = [column for column in columns if column["name"] != "reported"]
    failed = [column for column in columns if column["name"] == "failed"]
    stepped = [c for c in columns if c["name"] in ("failed", "produced") or c["rows"] >= MIN_WAITS]
    clock = Clock(
        is_numbered=is_numbered,
        as_of=as_of,
        counts_months=all(column["finer_rows"] <= _STRAYS * column["rows"] for column in aging),
        days_per_unit=1.0 if is_numbered else _days_per_unit(analysis),
        failure_kind=_kind((failed or aging)[0]["usual"]),
        step=_kind(max(column["usual"] for column in stepped)),
        latest=as_of if latest is None else latest,
        is_midpoint=analysis.ages == "midpoint",
    )
    if analysis.claims_from is None:
        return clock
    first = day_of("claims_from", analysis.claims_from, is_numbered)
    if not clock.is_midpoint:  # Only `midpoint` can start the watch inside a period.
        first = clock.first_day(clock.period(first, clock.failure_kind), clock.failure_kind)
    return replace(clock, claims_from=first)


def _days_per_unit(analysis: Analysis) -> float:
    if analysis.days_per_unit is None:
        cause = (
            "analysis.unit: inputs have dates, so it must be day, week, month or year, not"
            f' "{analysis.unit}"'
        )
        raise RefusedInput(located(cause, "warranty.toml"))
    return analysis.days_per_unit


def _kind(days: int) -> str:
    return min(DAYS_IN, key=lambda kind: abs(DAYS_IN[kind] - days))
