"""The views `named_INPUT`: an input's raw rows with their names settled, and any corrections."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from warranty.inputs.raw import raw_columns
from warranty.inputs.schema import INPUTS, Input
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


def correct_views(connection: Connection, corrections: Sequence[Correction]) -> None:
    for name in dict.fromkeys(correction.input for correction in corrections):
        create_view(connection, INPUTS[name], [each for each in corrections if each.input == name])


def create_empty_view(connection: Connection, spec: Input) -> None:
    """Stand in for an input that the project lacks. Every query that names it is planned faster."""
    types = {"source_file": "file_name", "file_number": "bigint"} | raw_columns(spec)
    types |= {
        column.name: f"{column.name}_name" for column in spec.columns if column.kind == "name"
    }
    nulls = ", ".join(f"null::{kind} as {identifier(name)}" for name, kind in types.items())
    connection.execute(f"create or replace temp view named_{spec.name} as select {nulls} limit 0")


def _name_correction(spec: Input, kind: str) -> Correction:
    names = f"select written, name::{kind}_name as name from names where kind = '{kind}'"
    join = f"left join ({names}) as {kind}s on {kind}s.written = rows.{kind}"
    return Correction(spec.name, {kind: f"{kind}s.name"}, join)
