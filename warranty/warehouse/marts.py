"""The marts, each declared once in `sql/marts/`: its meaning, grain, columns and rows."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from warranty.notices import Notice
from warranty.warehouse.connection import Connection, insert_rows, literal, sql_text

_DECLARATION = re.compile(r"(?P<header>(?:--.*\n)+)(?P<create>create table [\s\S]*?\n\);)")
_COLUMN = re.compile(r'^ +"?(\w+)"? (\w+)[^-\n]*(?:-- (.*))?$', re.MULTILINE)

# Columns that mean the same in every mart, which need no comment of their own.
COMMON_COLUMNS = {
    "product": "The product; joins to `products`.",
    "component": "The component; with `product`, joins to `components`.",
    "age": "Age in the project's unit.",
    "extrapolated": "True past the oldest age observed.",
    "basis": "What the model rests on: claims, claims with opinion, opinion, fmea, test, supplied.",
    "source_file": "The input file, relative to the project.",
    "source_row": "The row in that file, as an editor or spreadsheet numbers it.",
}


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    comment: str


@dataclass(frozen=True)
class Mart:
    name: str
    comment: str  # Ends with its grain.
    columns: tuple[Column, ...]
    create: str
    insert: str  # Empty where the statistics write its rows.


@cache
def marts() -> dict[str, Mart]:
    names = (path.name for path in files("warranty_sql").joinpath("marts").iterdir())
    return {name[:-4]: _parse(name[:-4]) for name in sorted(names) if name.endswith(".sql")}


def _parse(name: str) -> Mart:
    text = sql_text(f"marts/{name}")
    found = _DECLARATION.match(text)
    if found is None:
        raise ValueError(f"sql/marts/{name}.sql must start with a comment and a create table")
    columns = tuple(
        Column(column, kind, comment or COMMON_COLUMNS[column])
        for column, kind, comment in _COLUMN.findall(found["create"])
    )
    comment = " ".join(line[2:].strip() for line in found["header"].splitlines())
    return Mart(name, comment, columns, found["create"], text[found.end() :].strip())


def drop_marts(connection: Connection) -> None:
    query = "select table_name from duckdb_tables() where schema_name = 'marts'"
    present = (name for (name,) in connection.execute(query).fetchall())
    _at_once(connection, [f"drop table marts.{name};" for name in present if name in marts()])


def create_marts(connection: Connection) -> None:
    """Replace every mart with an empty table."""
    drop_marts(connection)
    creates = [mart.create for mart in marts().values()]
    _at_once(connection, ["create schema if not exists marts;", *creates])


def describe_marts(connection: Connection) -> None:
    statements = []
    for mart in marts().values():
        table = f"marts.{mart.name}"
        statements.append(f"comment on table {table} is {literal(mart.comment)};")
        statements += [
            f'comment on column {table}."{column.name}" is {literal(column.comment)};'
            for column in mart.columns
        ]
    _at_once(connection, statements)


def _at_once(connection: Connection, statements: list[str]) -> None:
    connection.execute("\n".join(["begin;", *statements, "commit;"])).fetchall()


def fill_marts(connection: Connection) -> None:
    """Run the insert of every mart that has one. They read `core`."""
    for mart in marts().values():
        if mart.insert:
            connection.execute(mart.insert).fetchall()


def append(connection: Connection, table: str, columns: Mapping[str, Any]) -> None:
    """Append arrays and `(values, repeats)` pairs, by name. With no schema, it is a mart."""
    import polars as pl

    def series(column: Any) -> pl.Series:
        if isinstance(column, np.ndarray):
            return pl.Series(column, strict=False)
        values, repeats = column
        return pl.Series(values, strict=False).gather(np.arange(len(values)).repeat(repeats))

    rows = pl.DataFrame({name: series(column) for name, column in columns.items()})
    values = ", ".join(
        f'if(isfinite("{name}"), "{name}", null) as "{name}"' if kind.is_float() else f'"{name}"'
        for name, kind in rows.schema.items()
    )
    connection.register("new_rows", rows.to_arrow())
    qualified = table if "." in table else f"marts.{table}"
    connection.execute(f"insert into {qualified} by name select {values} from new_rows")
    connection.unregister("new_rows")


def record(connection: Connection, notices: Iterable[Notice]) -> None:
    table = "marts.notices (level, topic, message, product, component)"
    insert_rows(connection, table, [astuple(notice) for notice in notices])
