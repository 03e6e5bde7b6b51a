"""Tables of many rows that store only the columns that hold something.

Storing a null takes about as long as storing a value, and most projects lack most columns.
"""

from collections.abc import Collection, Mapping

from warranty.warehouse.connection import Connection, fetch_rows, identifier

# They name one claim or one unit, so compressing them takes time and saves no space.
IDS = ("claim_id", "serial")


def declared(types: Mapping[str, str], stored: Collection[str]) -> str:
    """Return the column list of a `create table`. The columns not stored read as null."""

    def storage(name: str) -> str:
        if name not in stored:
            return "generated always as (null)"
        return "using compression uncompressed" * (name in IDS)

    columns = (f"{identifier(name)} {kind} {storage(name)}" for name, kind in types.items())
    return f"({', '.join(columns)})"


def store_sparse(connection: Connection, table: str, source: str) -> None:
    """Replace a table by the rows of another, or of a view."""
    types = {name: kind for name, kind, *_ in connection.execute(f"describe {source}").fetchall()}
    (counts,) = fetch_rows(connection, f"select count(columns(*)) from {source}")
    # A table needs one stored column, even without rows.
    stored = [name for name, count in counts.items() if count] or list(types)
    connection.execute(f"create or replace table {table} {declared(types, stored)}")
    connection.execute(
        f"insert into {table} by name select {', '.join(map(identifier, stored))} from {source}"
    )
