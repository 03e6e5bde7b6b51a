"""The marts, each declared once in `sql/marts/`: its meaning, grain, columns and rows."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass
from functools import cache
from importlib.resources import files
from typing import Any, Literal

import numpy as np

from warranty.notices import Notice
from warranty.warehouse.connection import (
    Connection,
    identifier,
    insert_rows,
    literal,
    run_sql,
    sql_text,
)

_HEADER = re.compile(r"(?:--.*\n)+")
# A table declares a column as `name type, -- meaning`, a view as `value::type as name, -- meaning`.
_TABLE_COLUMN = re.compile(r'^ +"?(?P<name>\w+)"? (?P<type>\w+)[^-\n]*(?:-- (?P<comment>.*))?$')
_VIEW_COLUMN = re.compile(r'^ +.*::(?P<type>\w+) as "?(?P<name>\w+)"?,?(?: -- (?P<comment>.*))?$')
_BEHIND_VIEWS = (
    "claim_rows",
    "cohort_cells",
    "cohort_lines",
    "claim_attributes",
    "service_points",
    "service_lines",
)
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
class MartColumn:
    name: str
    type: str
    comment: str


@dataclass(frozen=True)
class Mart:
    name: str
    comment: str  # Ends with its grain.
    columns: tuple[MartColumn, ...]
    # The longest marts are views, as their tables in `meta` are narrower and quicker to store.
    kind: Literal["table", "view"]
    create: str
    insert: str  # Empty for a view, and where the statistics write the rows.


@cache
def marts() -> dict[str, Mart]:
    paths = files("warranty_sql").joinpath("marts").iterdir()
    names = sorted(path.name.removesuffix(".sql") for path in paths if path.name.endswith(".sql"))
    return {name: _parse(name) for name in names}


def _parse(name: str) -> Mart:
    text = sql_text(f"marts/{name}")
    header = _HEADER.match(text)
    if header is None:
        raise ValueError(f"sql/marts/{name}.sql must start with a comment")
    comment = " ".join(line.removeprefix("--").strip() for line in header[0].splitlines())
    statements = text[header.end() :]
    if statements.startswith("create view"):
        return Mart(name, comment, _columns(statements, _VIEW_COLUMN), "view", statements, "")
    body, closing, insert = statements.partition("\n);")
    columns = _columns(body, _TABLE_COLUMN)
    return Mart(name, comment, columns, "table", body + closing, insert.strip())


def _columns(statement: str, pattern: re.Pattern[str]) -> tuple[MartColumn, ...]:
    return tuple(
        MartColumn(found["name"], found["type"], found["comment"] or COMMON_COLUMNS[found["name"]])
        for line in statement.splitlines()
        if (found := pattern.match(line))
    )


def drop_marts(connection: Connection) -> None:
    """Drop the marts and the tables behind their views. A user's own stay."""
    present = connection.execute("""
        select 'table', table_name from duckdb_tables() where schema_name = 'marts'
        union all
        select 'view', view_name from duckdb_views() where schema_name = 'marts'""").fetchall()
    drops = [f"drop {kind} marts.{name};" for kind, name in present if name in marts()]
    drops += [f"drop table if exists meta.{table};" for table in _BEHIND_VIEWS]
    _at_once(connection, drops)


def create_marts(connection: Connection) -> None:
    """Start the marts afresh: each table empty, and the views left for `fill_marts`."""
    drop_marts(connection)
    creates = [mart.create for mart in marts().values() if mart.kind == "table"]
    _at_once(connection, ["create schema if not exists marts;", *creates])


def fill_marts(connection: Connection) -> None:
    """Fill the marts that come from `core`, create the views, and describe them all."""
    run_sql(connection, "meta/claim_rows", "meta/cohort_lines", "meta/service_lines")
    for mart in marts().values():
        if statement := mart.create if mart.kind == "view" else mart.insert:
            connection.execute(statement).fetchall()
    _at_once(connection, [line for mart in marts().values() for line in comments(mart)])


def comments(mart: Mart) -> Iterator[str]:
    yield f"comment on {mart.kind} marts.{mart.name} is {literal(mart.comment)};"
    for column in mart.columns:
        name = f"marts.{mart.name}.{identifier(column.name)}"
        yield f"comment on column {name} is {literal(column.comment)};"


def _at_once(connection: Connection, statements: list[str]) -> None:
    connection.execute("\n".join(["begin;", *statements, "commit;"])).fetchall()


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
