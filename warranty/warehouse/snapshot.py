"""Copy a warehouse that others may hold open, and keep what they made in it."""

import shutil
import time
from pathlib import Path

import duckdb

from warranty.warehouse.connection import Connection, connect, identifier, literal
from warranty.warehouse.marts import marts

Stamp = tuple[tuple[int, int, int] | None, ...]
_OUR_SCHEMAS = ("raw", "meta", "history")
_OUR_MACROS = ("component_reliability_at", "system_reliability_at")


def log_of(database: Path) -> Path:
    """Return where DuckDB keeps the changes that are committed but not yet in the file."""
    return database.with_name(database.name + ".wal")


def stamp_of(database: Path) -> Stamp:
    statuses = (path.stat() if path.exists() else None for path in (database, log_of(database)))
    return tuple(
        status and (status.st_ino, status.st_size, status.st_mtime_ns) for status in statuses
    )


def copy_database(source: Path, target: Path) -> Stamp:
    """Copy the bytes, which needs no lock. Return the stamp of what was copied."""
    for _ in range(20):
        before = stamp_of(source)
        for original, copy in ((source, target), (log_of(source), log_of(target))):
            copy.unlink(missing_ok=True)
            if original.exists() and source.exists():
                shutil.copyfile(original, copy)
        if stamp_of(source) == before:
            return before
        time.sleep(0.5)
    raise OSError(f"{source} is being written to without pause, so it cannot be copied")


def has_writer(database: Path) -> bool:
    try:
        connect(database, read_only=True).close()
    except (duckdb.IOException, duckdb.ConnectionException):
        return database.exists()
    return False


def take_users_objects(ours: Path, theirs: Path) -> None:
    """Replace `ours` by `theirs`, a later copy of the warehouse, with our results put into it."""
    with connect(ours) as connection:
        _drop(connection, is_ours=False)
    with connect(theirs) as connection:
        _drop(connection, is_ours=True)
        connection.execute(f"attach {literal(str(ours))} as results (read_only)")
        connection.execute(f"copy from database results to {identifier(theirs.stem)}")
    theirs.replace(ours)


def _drop(connection: Connection, is_ours: bool) -> None:
    objects = connection.execute("""
        select 'view', schema_name, view_name from duckdb_views() where not internal
        union all
        select distinct if(function_type = 'macro', 'macro', 'macro table'), schema_name,
            function_name
        from duckdb_functions() where not internal and function_type like '%macro'
        union all
        (select 'table', schema_name, table_name from duckdb_tables() order by table_oid desc)
        union all
        select 'sequence', schema_name, sequence_name from duckdb_sequences()
        union all
        select 'type', schema_name, type_name from duckdb_types() where not internal""").fetchall()
    for kind, schema, name in objects:
        if is_ours == (
            schema in _OUR_SCHEMAS or (schema == "marts" and name in (*marts(), *_OUR_MACROS))
        ):
            connection.execute(
                f"drop {kind} if exists {identifier(schema)}.{identifier(name)} cascade"
            )
