"""Schema `history`, which keeps every run."""

from datetime import datetime
from typing import Any

from warranty import __version__
from warranty.settings import Settings
from warranty.warehouse.connection import (
    Connection,
    fetch_value,
    insert_rows,
    literal,
    run_sql,
    set_variables,
)


def is_recorded(connection: Connection, started_at: datetime) -> bool:
    query = f"select count(*) from history.runs where started_at = {_timestamp(started_at)}"
    return bool(fetch_value(connection, query))


def run_label(connection: Connection, started_at: datetime) -> dict[str, Any]:
    """Return what tells this run from the others, whether it is recorded yet or not."""
    others = f"history.runs where started_at != {_timestamp(started_at)}"
    as_of = "max(coalesce(as_of::varchar, as_of_number::varchar))"
    return {
        "run_id": fetch_value(connection, f"select coalesce(max(run_id), 0) + 1 from {others}"),
        "started_at": f"{started_at:%Y-%m-%dT%H:%M:%SZ}",
        "version": __version__,
        "as_of": fetch_value(connection, f"select {as_of} from marts.products"),
    }


def record_run(connection: Connection, started_at: datetime, settings: Settings) -> int:
    """Add the run and its results to the history, and return its number."""
    run = run_label(connection, started_at)
    # The as-of date has its own column, so that a new night alone is no change of settings.
    written = settings.model_dump_json(exclude={"analysis": {"as_of"}}, exclude_none=True)
    insert_rows(
        connection,
        "history.runs",
        [(run["run_id"], started_at.replace(tzinfo=None), run["version"], run["as_of"], written)],
    )
    set_variables(connection, run_id=run["run_id"])
    run_sql(connection, "history/mark_alerts", "history/record")
    return int(run["run_id"])


def _timestamp(moment: datetime) -> str:
    return literal(str(moment.replace(tzinfo=None)))
