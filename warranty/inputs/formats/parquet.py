"""Read Parquet, straight through DuckDB."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import number_rows
from warranty.inputs.header import Layout, lay_out
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection, connect, identifier, is_pattern, literal


def read(connection: Connection, path: Path, file: str, recipe: Recipe, scratch: Path) -> Layout:
    with _opened(connection, path, file, scratch) as (source, types):
        layout = lay_out(file, None, list(types), recipe)
        cells = ", ".join(
            f"{_as_text(identifier(name), kind, index in layout.amounts)} as c{index}"
            for index, (name, kind) in enumerate(types.items())
        )
        connection.execute(f"create temp table read_cells as select {cells} from {source}")
    number_rows(connection, first=1)
    layout.notes.insert(0, "Parquet")
    return layout


def headers(path: Path, file: str, recipe: Recipe, scratch: Path) -> list[str]:
    with connect() as connection, _opened(connection, path, file, scratch) as (_, types):
        return list(types)


@contextmanager
def _opened(
    connection: Connection, path: Path, file: str, scratch: Path
) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield the SQL that reads the file, and its columns' types."""
    if is_pattern(path):
        path = Path(shutil.copy(path, scratch / "plain.parquet"))
    source = f"read_parquet({literal(str(path))}, hive_partitioning = false)"
    try:
        yield (
            source,
            {row[0]: row[1] for row in connection.execute(f"describe from {source}").fetchall()},
        )
    except duckdb.Error as error:
        if isinstance(error, duckdb.OutOfMemoryException) or "No space" in str(error):
            raise
        cause = f"is not a readable Parquet file ({str(error).splitlines()[0][:120]})"
        raise RefusedInput(located(cause, file)) from None


def _as_text(column: str, kind: str, is_amount: bool) -> str:
    if kind.startswith("TIMESTAMP"):
        # A time with a zone has lost the zone that it was written in, so its day is UTC's.
        return (
            f"timezone('UTC', {column})::date::varchar"
            if "ZONE" in kind
            else f"{column}::date::varchar"
        )
    if is_amount and kind.startswith(("DOUBLE", "FLOAT", "DECIMAL")):
        # A fourth decimal keeps a typed number from being taken for thousands.
        return rf"regexp_replace({column}::varchar, '\.\d{{3}}$', '\00')"
    return f"{column}::varchar"
