"""The marts, each declared once in `sql/marts/`: its meaning, grain, columns and rows."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from warranty.notices import Notice
from warranty.warehouse.connection import Connection, insert_rows, literal, run_sql, sql_text
from warranty.warehouse.sparse import store_sparse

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
    # An insert; a select, which makes it a view; or nothing, where the statistics write its rows.
    rows: str

    @property
    def view_of(self) -> str | None:
        """The table in `meta` that holds its rows: far quicker to store than the mart."""
        found = re.match(r"select\b[\s\S]*\nfrom meta\.(\w+)", self.rows)
        return found[1] if found else None

    def query(self, keep_enums: bool = False) -> str:
        """Return a query for its rows, in the declared types."""
        if not self.view_of:
            return f"from marts.{self.name}"
        columns = ", ".join(
            c.name if keep_enums and c.type == "varchar" else f"{c.name}::{c.type} as {c.name}"
            for c in self.columns
        )
        return f"select {columns} from ({self.rows.removesuffix(';')})"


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
    present = connection.execute("""
        select 'table', table_name from duckdb_tables() where schema_name = 'marts'
        union all
        select 'view', view_name from duckdb_views() where schema_name = 'marts'""").fetchall()
    drops = [f"drop {kind} marts.{name};" for kind, name in present if name in marts()]
    drops += [f"drop table if exists meta.{m.view_of};" for m in marts().values() if m.view_of]
    _at_once(connection, drops)


def create_marts(connection: Connection) -> None:
    """Replace every mart with an empty table."""
    drop_marts(connection)
    creates = [mart.create for mart in marts().values()]
    _at_once(connection, ["create schema if not exists marts;", *creates])


def fill_marts(connection: Connection) -> None:
    """Fill from `core`, and describe, every mart but those with a row for each claim."""
    run_sql(connection, "meta/cohort_lines")
    _fill(connection, [mart for mart in marts().values() if mart.view_of != "claim_rows"])


def fill_claim_marts(connection: Connection) -> None:
    run_sql(connection, "meta/claim_rows")
    store_sparse(connection, "meta.claim_rows", "claim_rows")
    _fill(connection, [mart for mart in marts().values() if mart.view_of == "claim_rows"])


def _fill(connection: Connection, chosen: list[Mart]) -> None:
    for mart in chosen:
        if mart.view_of:
            view = f"marts.{mart.name}"
            connection.execute(f"drop table {view}; create view {view} as {mart.query()}")
        elif mart.rows:
            connection.execute(mart.rows).fetchall()
    _at_once(connection, [line for mart in chosen for line in _comments(mart)])


def _comments(mart: Mart) -> Iterator[str]:
    kind = "view" if mart.view_of else "table"
    yield f"comment on {kind} marts.{mart.name} is {literal(mart.comment)};"
    for column in mart.columns:
        yield f'comment on column marts.{mart.name}."{column.name}" is {literal(column.comment)};'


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
