"""An input's table in `raw`: the typed rows of all its files. It is a cache of them."""

from collections.abc import Collection

from warranty.inputs.schema import Input
from warranty.warehouse.connection import Connection, identifier
from warranty.warehouse.sparse import declared

_TYPES = {"flag": "boolean", "number": "double", "whole": "double"}
_ALWAYS_STORED = ("file_id", "source_row")


def raw_columns(spec: Input) -> dict[str, str]:
    """Return the table's columns and their types. A date is a period, so it takes two."""
    columns = {"file_id": "integer", "source_row": "integer"}
    for column in spec.columns:
        if column.kind == "date":
            columns |= {f"{column.name}_from": "integer", f"{column.name}_to": "integer"}
        else:
            columns[column.name] = _TYPES.get(column.kind, "varchar")
    return columns | {"groups": "varchar[]", "problem": "varchar", "original": "varchar"}


def create_raw_table(connection: Connection, spec: Input) -> None:
    """Create the table if it is missing, or afresh if another version gave it other columns."""
    table, types = f"raw.{spec.name}", raw_columns(spec)
    connection.execute(f"create table if not exists {table} {declared(types, _ALWAYS_STORED)}")
    if list(_is_stored(connection, table)) != list(types):
        connection.execute(f"create or replace table {table} {declared(types, _ALWAYS_STORED)}")
        connection.execute(f"update raw.files set recipe = null where input = '{spec.name}'")


def make_room(connection: Connection, spec: Input, columns: Collection[str]) -> None:
    """Have the table store these columns too."""
    table, types = f"raw.{spec.name}", raw_columns(spec)
    stored = [name for name, is_stored in _is_stored(connection, table).items() if is_stored]
    if not set(columns) <= set(stored):
        connection.execute(f"""
            create table raw.wider {declared(types, [*stored, *columns])};
            insert into raw.wider by name select {", ".join(map(identifier, stored))} from {table};
            drop table {table};
            alter table raw.wider rename to {spec.name}""")


def _is_stored(connection: Connection, table: str) -> dict[str, bool]:
    query = f"select name, dflt_value is null from pragma_table_info('{table}')"
    return dict(connection.execute(query).fetchall())
