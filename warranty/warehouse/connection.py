"""Open DuckDB the one safe way, and run the models in `sql/`."""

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


def connect(path: Path | str = ":memory:", read_only: bool = False) -> Connection:
    return duckdb.connect(str(path), read_only=read_only, config=CONFIG)


@cache
def sql_text(name: str) -> str:
    """Return the text of a file in `sql/`, named like `core/claims`."""
    return files("warranty_sql").joinpath(f"{name}.sql").read_text(encoding="utf-8")


def run_sql(connection: Connection, *names: str) -> None:
    for name in names:
        connection.execute(sql_text(name)).fetchall()


def fetch_rows(connection: Connection, query: str, parameters: Any = None) -> list[dict[str, Any]]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]
