"""Schema `history`, which keeps every run."""

from datetime import datetime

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
    start = literal(str(started_at.replace(tzinfo=None)))
    return bool(
        fetch_value(connection, f"select count(*) from history.runs where started_at = {start}")
    )


def record_run(connection: Connection, started_at: datetime, settings: Settings) -> None:
    run_id = fetch_value(connection, "select coalesce(max(run_id), 0) + 1 from history.runs")
    as_of = fetch_value(
        connection,
        "select max(coalesce(as_of::varchar, as_of_number::varchar)) from marts.products",
    )
    # The as-of date has its own column, so that a new night alone is no change of settings.
    written = settings.model_dump_json(exclude={"analysis": {"as_of"}}, exclude_none=True)
    insert_rows(
        connection,
        "history.runs",
        [(run_id, started_at.replace(tzinfo=None), __version__, as_of, written)],
    )
    set_variables(connection, run_id=run_id)
    run_sql(connection, "history/record")
