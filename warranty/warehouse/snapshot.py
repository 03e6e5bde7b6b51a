"""Copy a warehouse that others may hold open, and keep their objects apart from the run's."""

import shutil
import time
from pathlib import Path

from warranty.warehouse.connection import Connection, connect, fetch_value, identifier, literal
from warranty.warehouse.marts import marts

Stamp = tuple[tuple[int, int, int] | None, ...]
_OUR_SCHEMAS = ("raw", "meta", "history")
_SHARED_SCHEMAS = ("main", "marts")
_OUR_MACROS = ("component_reliability_at", "system_reliability_at")
_COPY_TRIES = 20
# In an order in which they can be dropped.
_OBJECTS = """
    select 'view', schema_name, view_name from duckdb_views() where not internal
    union all
    select distinct if(function_type = 'macro', 'macro', 'macro table'), schema_name, function_name
    from duckdb_functions() where not internal and function_type like '%macro'
    union all
    (select 'table', schema_name, table_name from duckdb_tables() order by table_oid desc)
    union all
    select 'sequence', schema_name, sequence_name from duckdb_sequences()
    union all
    select 'type', schema_name, type_name from duckdb_types() where not internal"""


def log_of(database: Path) -> Path:
    """Return where DuckDB keeps the changes that are committed but not yet in the file."""
    return database.with_name(database.name + ".wal")


def stamp_of(database: Path) -> Stamp:
    """Return a mark that any change to the database changes."""
    file = database.resolve()
    statuses = (path.stat() if path.exists() else None for path in (file, log_of(file)))
    return tuple(
        status and (status.st_ino, status.st_size, status.st_mtime_ns) for status in statuses
    )


def copy_database(source: Path, target: Path) -> Stamp:
    """Copy the bytes, which needs no lock. Return the stamp of what was copied."""
    source = source.resolve()
    for _ in range(_COPY_TRIES):
        before = stamp_of(source)
        for original, copy in ((source, target), (log_of(source), log_of(target))):
            copy.unlink(missing_ok=True)
            if original.exists() and source.exists():
                shutil.copyfile(original, copy)
        if stamp_of(source) == before:
            return before
        time.sleep(0.5)
    raise OSError(f"{source} is being written to without pause, so it cannot be copied")


def drop_users_objects(connection: Connection) -> bool:
    """Leave only the run's own objects, so that no name of a user's can meet one of the run's.

    Returns:
        Whether there were others.
    """
    objects = _drop(connection, ours=False)
    listed = "select schema_name from duckdb_schemas() where database_name = current_database()"
    schemas = [
        name
        for (name,) in connection.execute(listed).fetchall()
        if name not in (*_OUR_SCHEMAS, *_SHARED_SCHEMAS)
    ]
    for name in schemas:
        connection.execute(f"drop schema {_qualified(connection, name)} cascade")
    return bool(objects or schemas)


def take_users_objects(published: Path, results: Path) -> Stamp:
    """Add to `results` what users have made in the published warehouse. Return its stamp.

    Their objects may depend on each other in any way, so it is the results that are moved: into a
    copy of the published file.
    """
    merged = results.with_name("_merged.duckdb")
    stamp = copy_database(published, merged)
    with connect(results) as connection:
        drop_users_objects(connection)
    with connect(merged) as connection:
        _drop(connection, ours=True)
        connection.execute("checkpoint")  # Frees their space.
        connection.execute(f"attach {literal(str(results))} as _results (read_only)")
        connection.execute("copy from database _results to _merged")
    merged.replace(results)
    return stamp


def _drop(connection: Connection, ours: bool) -> int:
    """Drop the run's objects, or the users'. Return how many there were."""
    chosen = [
        (kind, schema, name)
        for kind, schema, name in connection.execute(_OBJECTS).fetchall()
        if _is_ours(schema, name) == ours
    ]
    for kind, schema, name in chosen:
        connection.execute(f"drop {kind} if exists {_qualified(connection, schema, name)} cascade")
    return len(chosen)


def _is_ours(schema: str, name: str) -> bool:
    return schema in _OUR_SCHEMAS or (schema == "marts" and name in (*marts(), *_OUR_MACROS))


def _qualified(connection: Connection, *names: str) -> str:
    database = fetch_value(connection, "select current_database()")
    return ".".join(map(identifier, (database, *names)))
