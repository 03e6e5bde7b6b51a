"""Copy the rows of a database query to a Parquet file of text, a batch at a time."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from warranty.errors import RefusedInput, located
from warranty.settings.secret import Secret
from warranty.warehouse.databases import connected

_ROWS_AT_ONCE = 10_000
# Elsewhere the transaction is only rolled back.
_READ_ONLY = {
    "sqlite": "pragma query_only = on",
    "postgresql": "set transaction read only",
    "mysql": "start transaction read only",
    "mariadb": "start transaction read only",
}


def extract_query(url: Secret, query: str, name: str, folder: Path, target: Path) -> str:
    """Write the rows of the input `name` to `target`, and return the kind of database."""
    with connected(url, f"inputs.{name}.url", folder, may_create=False) as connection:
        kind = connection.dialect.name
        if kind in _READ_ONLY:
            connection.exec_driver_sql(_READ_ONLY[kind])
        # The query goes as it was written: a % or a colon in it marks no parameter.
        options = {"stream_results": True, "no_parameters": True}
        with connection.exec_driver_sql(query, execution_options=options) as result:
            if not result.returns_rows:
                cause = f"inputs.{name}.query: must be a query that returns rows, as a select does"
                raise RefusedInput(located(cause, "warranty.toml"))
            # As text, since a column of SQLite may change its type in any row.
            schema = pa.schema((header, pa.string()) for header in _distinct(result.keys()))
            with pq.ParquetWriter(target, schema) as writer:
                for rows in result.partitions(_ROWS_AT_ONCE):
                    columns = [list(map(_as_text, column)) for column in zip(*rows, strict=True)]
                    writer.write_table(pa.table(columns, schema=schema))
    return kind


def _distinct(headers: Iterable[str]) -> list[str]:
    """Tell equal headers apart by spaces only, so that they are doubted as in any file."""
    distinct: dict[str, str] = {}
    for header in headers:
        while not header or header.lower() in distinct:
            header += " "
        distinct[header.lower()] = header
    return list(distinct.values())


def _as_text(value: Any) -> str | None:
    """Write a typed value so that it reads one way only."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, date):
        return value.isoformat()[:10]  # Of a zoned stamp, the day in the zone that it came in.
    if isinstance(value, float):
        return _as_number(f"{value:.15g}")
    if isinstance(value, Decimal):
        digits = f"{value:f}"
        return _as_number(digits.rstrip("0").rstrip(".") if "." in digits else digits)
    if isinstance(value, bytes | bytearray | memoryview):
        return value.hex()
    return str(value)


def _as_number(digits: str) -> str:
    """A fourth decimal keeps 1.234 from being taken for thousands."""
    decimals = digits.partition(".")[2]
    return digits + "0" if len(decimals) == 3 else digits
