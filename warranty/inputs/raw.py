"""An input's table in `raw`: the typed rows of all its files. It is a cache of them."""

from collections.abc import Iterable

from warranty.inputs.schema import Input
from warranty.warehouse.connection import Connection, identifier

_TYPES = {"flag": "boolean", "number": "double", "whole": "double"}


def raw_columns(spec: Input) -> dict[str, str]:
    """Return the table's columns and their types. A date is a period, so it takes two."""
    columns = {"file_id": "integer", "source_row": "integer"}
    for column in spec.columns:
        if column.kind == "date":
            columns |= {f"{column.name}_from": "integer", f"{column.name}_to": "integer"}
        else:
            columns[column.name] = _TYPES.get(column.kind, "varchar")
    if spec.has_attributes:
        columns["attributes"] = "varchar[]"
    return columns | {"groups": "varchar[]", "problem": "varchar", "original": "varchar"}


def create_raw_tables(connection: Connection, inputs: Iterable[Input]) -> None:
    """Create each table that is missing, or afresh if another version gave it other columns."""
    # Release 1 declared the columns that held nothing as generated, and those take no values.
    listed = connection.execute("""
        select table_name, list(column_name order by column_index) from duckdb_columns()
        where database_name = current_database() and schema_name = 'raw' and column_default is null
        group by table_name""")
    stored = dict(listed.fetchall())
    for spec in inputs:
        types = raw_columns(spec)
        if stored.get(spec.name) == list(types):
            continue
        columns = ", ".join(f"{identifier(name)} {kind}" for name, kind in types.items())
        connection.execute(f"create or replace table raw.{spec.name} ({columns})")
        if spec.name in stored:
            connection.execute(f"update raw.files set recipe = null where input = '{spec.name}'")
