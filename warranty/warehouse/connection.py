"""Open DuckDB the one safe way, and run the models in `sql/`."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import duckdb

Connection = duckdb.DuckDBPyConnection

CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # BI drivers lag, and cannot open DuckDB's newest storage format.
    "storage_compatibility_version": "v1.0.0",
}


def connect(
    path: Path | str = ":memory:", read_only: bool = False, memory_gb: float | None = None
) -> Connection:
    """Open a database. Past `memory_gb`, DuckDB spills to a folder beside it."""
    config = CONFIG | ({"memory_limit": f"{memory_gb}GB"} if memory_gb else {})
    connection = duckdb.connect(str(path), read_only=read_only, config=config)
    connection.execute("set enable_progress_bar = false")
    return connection


@cache
def sql_text(name: str) -> str:
    """Return the text of a file in `sql/`, named like `core/claims`."""
    return files("warranty_sql").joinpath(f"{name}.sql").read_text(encoding="utf-8")


def run_sql(connection: Connection, *names: str) -> None:
    for name in names:
        try:
            connection.execute(sql_text(name)).fetchall()
        except duckdb.Error as error:
            error.add_note(f"In sql/{name}.sql")
            raise


def fetch_rows(connection: Connection, query: str, parameters: Any = None) -> list[dict[str, Any]]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def fetch_value(connection: Connection, query: str, parameters: Any = None) -> Any:
    rows = connection.execute(query, parameters).fetchall()
    return rows[0][0] if rows else None


def create_table(connection: Connection, name: str, types: dict[str, str], rows: list[Any]) -> None:
    """Create or replace a temporary table, from rows that hold plain values in column order."""
    columns = ", ".join(f'"{column}" {kind}' for column, kind in types.items())
    connection.execute(f"create or replace temp table {name} ({columns})")
    insert_rows(connection, name, rows)


def insert_rows(connection: Connection, table: str, rows: list[Any]) -> None:
    """Insert rows of plain values. As JSON, they cost no import of a frame library."""
    if rows:
        cells = ", ".join(f"cells[{n + 1}]" for n in range(len(rows[0])))
        document = literal(json.dumps(rows, default=str, ensure_ascii=False))
        source = f"select unnest(from_json({document}, '[[\"varchar\"]]')) as cells"
        connection.execute(f"insert into {table} select {cells} from ({source})")


def set_variables(connection: Connection, **values: str | float | bool) -> None:
    """Set the values that the models read with `getvariable`."""
    for name, value in values.items():
        written = literal(value) if isinstance(value, str) else repr(value)
        kind = "::double" if isinstance(value, float) else ""
        connection.execute(f"set variable {name} = {written}{kind}")


def literal(text: str) -> str:
    """Return text as an SQL string, for the statements that take no parameters."""
    return "'" + text.replace("'", "''").replace("\0", "") + "'"


def is_pattern(path: Path) -> bool:
    """Say whether DuckDB's readers would take a file's path for a glob."""
    return any(character in str(path) for character in "*?[")


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
