"""An input's table in `raw`: the typed rows of all its files. It is a cache of them."""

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
    return columns | {"groups": "varchar[]", "problem": "varchar", "original": "varchar"}


def create_raw_table(connection: Connection, spec: Input) -> None:
    """Create the table if it is missing, or afresh if another version gave it other columns."""
    table, types = f"raw.{spec.name}", raw_columns(spec)
    columns = ", ".join(f"{identifier(name)} {kind}" for name, kind in types.items())
    connection.execute(f"create table if not exists {table} ({columns})")
    # Release 1 declared the columns that held nothing as generated, and those take no values.
    stored = f"select name from pragma_table_info('{table}') where dflt_value is null"
    if [name for (name,) in connection.execute(stored).fetchall()] != list(types):
        connection.execute(f"create or replace table {table} ({columns})")
        connection.execute(f"update raw.files set recipe = null where input = '{spec.name}'")
