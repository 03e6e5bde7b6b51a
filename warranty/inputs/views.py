"""The views `named_INPUT`: an input's raw rows with their names settled, and any corrections."""

from collections.abc import Iterable
from dataclasses import dataclass

from warranty.inputs.raw import raw_columns
from warranty.inputs.schema import Input
from warranty.warehouse.connection import Connection, fetch_value, identifier


@dataclass(frozen=True)
class Correction:
    """New values for some of an input's columns, looked up by a join to its `rows`."""

    input: str
    values: dict[str, str]
    join: str


def create_view(connection: Connection, spec: Input, corrections: Iterable[Correction]) -> None:
    values = {name: f"rows.{identifier(name)}" for name in raw_columns(spec)}
    names = [
        _name_correction(spec, column.name) for column in spec.columns if column.kind == "name"
    ]
    joins = []
    for correction in (*names, *corrections):
        values |= correction.values
        joins.append(correction.join)
    # The views that read this one live in other databases, so it names its own in full.
    raw = identifier(fetch_value(connection, "select current_database()")) + ".raw"
    selected = ", ".join(f"{sql} as {identifier(name)}" for name, sql in values.items())
    connection.execute(f"""
        create or replace temp view named_{spec.name} as
        select source_file, file_number, {selected}
        from {raw}.{spec.name} as rows
        join (select *, file::file_name as source_file from ordered_files) using (file_id)
        {" ".join(joins)}""")


def _name_correction(spec: Input, kind: str) -> Correction:
    names = f"select written, name::{kind}_name as name from names where kind = '{kind}'"
    join = f"left join ({names}) as {kind}s on {kind}s.written = rows.{kind}"
    return Correction(spec.name, {kind: f"{kind}s.name"}, join)
