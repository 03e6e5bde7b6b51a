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
from warranty.warehouse.connection import Connection, identifier, is_pattern, literal

_ZONED = "TIMESTAMP WITH TIME ZONE"


def is_parquet(path: Path) -> bool:
    with path.open("rb") as content:
        return content.read(4) == b"PAR1"


def read(connection: Connection, path: Path, file: str, recipe: Recipe, scratch: Path) -> Layout:
    with _opened(connection, path, file, scratch) as (source, types):
        layout = lay_out(file, None, list(types), recipe)
        layout.notes.append("Parquet")
        labels = layout.label_positions(recipe)
        has_zones = _ZONED in types.values() and not recipe.format.timezone
        zones = _own_zones(path) if has_zones else {}
        cells = []
        for index, (name, kind) in enumerate(types.items()):
            if kind == _ZONED:
                text = _zoned_as_text(identifier(name), zones.get(name))
            else:
                text = _as_text(identifier(name), kind, is_amount=index not in labels)
            cells.append(f"{text} as c{index}")
        connection.execute(
            f"create temp table read_cells as select {', '.join(cells)} from {source}"
        )
    number_rows(connection, first=1)
    layout.notes += [f'"{name}" is dated in {zone}' for name, zone in zones.items()]
    return layout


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


def _own_zones(path: Path) -> dict[str, str]:
    """Return the zones of the stamps, by column. Arrow stores them, and DuckDB overlooks them."""
    import pyarrow.parquet  # It is slow to load, and few files need it.

    try:
        fields = pyarrow.parquet.read_schema(path)
    except pyarrow.ArrowException:
        return {}
    zones = {field.name: getattr(field.type, "tz", None) for field in fields}
    # UTC is also what a writer puts for a zone that it has lost.
    return {name: zone for name, zone in zones.items() if zone not in (None, "UTC", "+00:00")}


def _zoned_as_text(column: str, zone: str | None) -> str:
    """Return the SQL for a stamp's day in its zone; without one, for the whole stamp in UTC."""
    in_utc = f"timezone('UTC', {column})"
    if zone is None:
        return f"strftime({in_utc}, '%Y-%m-%dT%H:%M:%SZ')"
    if zone.startswith(("+", "-")):
        return f"({in_utc} + {literal(zone.removeprefix('+') + ':00')}::interval)::date::varchar"
    return f"timezone({literal(zone)}, {column})::date::varchar"


def _as_text(column: str, kind: str, is_amount: bool) -> str:
    if kind.startswith("TIMESTAMP"):
        return f"{column}::date::varchar"
    if is_amount and kind.startswith(("DOUBLE", "FLOAT", "DECIMAL")):
        # A fourth decimal keeps a typed number from being taken for thousands.
        return rf"regexp_replace({column}::varchar, '\.\d{{3}}$', '\00')"
    return f"{column}::varchar"
