"""The marts in the user's own database, where hosted BI tools can reach them.

The tables that we made there are listed in `warranty_tables`, and no other is written to. They are
emptied and refilled, never dropped, so that the grants, indexes and views on them stay.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.schema import CreateColumn, CreateSchema

from warranty.errors import RefusedInput, located
from warranty.notices import progress
from warranty.settings import Project
from warranty.warehouse.attributes import as_published
from warranty.warehouse.connection import Connection, connect, fetch_rows, identifier
from warranty.warehouse.databases import connected
from warranty.warehouse.marts import Mart, marts
from warranty.words import listing

_ROWS_AT_ONCE = 10_000
# The `text` of SQL Server and of Oracle cannot be compared or joined on.
_TEXT = sa.Text().with_variant(sa.Unicode(), "mssql").with_variant(sa.Unicode(2000), "oracle")
_TYPES: dict[str, sa.types.TypeEngine[Any]] = {
    "varchar": _TEXT,
    "boolean": sa.Boolean(),
    "integer": sa.Integer(),
    "bigint": sa.BigInteger(),
    "double": sa.Double(),
    "date": sa.Date(),
    "timestamp": sa.DateTime(),
}


@contextmanager
def publishing_to_database(warehouse: Path, project: Project) -> Iterator[list[str]]:
    """Write every mart to `[bi] database` in one transaction, and yield remarks for the summary.

    It is committed when the block ends, and rolled back if the block raises.
    """
    wanted = project.settings.bi
    if wanted.database is None:
        yield []
        return
    progress.info("Publishing to the database")
    with connected(wanted.database, "bi.database", project.folder, may_create=True) as target:
        schema = wanted.database_schema
        if target.dialect.name == "sqlite":
            schema = None  # It has none.
            target.exec_driver_sql("begin immediate")  # Its driver would leave `create` outside.
        with connect(warehouse, memory_gb=project.settings.compute.memory_gb) as source:
            remarks = _write_marts(source, target, schema, project.folder.name)
        yield remarks
        target.commit()


def _write_marts(
    source: Connection, target: sa.Connection, schema: str | None, project: str
) -> list[str]:
    if schema and not sa.inspect(target).has_schema(schema):
        target.execute(CreateSchema(schema))
    metadata = sa.MetaData(schema=schema)
    register = _open_register(target, metadata)
    listed = {row.table_name: row for row in target.execute(register.select())}
    tables = [_declare(as_published(source, mart), metadata) for mart in marts().values()]
    present = {table.name: _columns_in_database(target, table) for table in tables}
    _check_all_are_ours(present, {name: row.column_names for name, row in listed.items()})

    # Every table is made before any is filled: MySQL and Oracle commit at each `create`.
    for table in tables:
        _create_or_widen(target, table, present[table.name])
        target.execute(register.delete().where(register.c.table_name == table.name))
        names = " ".join(each.name for each in marts()[table.name].columns)
        target.execute(register.insert().values(table_name=table.name, column_names=names))
    for table in tables:
        _refill(source, target, table)
    (run,) = fetch_rows(
        source, "select run_id, started_at from history.runs order by run_id desc limit 1"
    )
    target.execute(register.update().values(project=project, **run))
    return [
        f'The database held the marts of the project "{other}", and now holds these. Give each'
        " project its own schema under [bi]."
        for other in sorted({row.project for row in listed.values()} - {project, None})
    ]


def _open_register(target: sa.Connection, metadata: sa.MetaData) -> sa.Table:
    """Return the list of our tables, locked against another run until this one has ended."""
    register = sa.Table(
        "warranty_tables",
        metadata,
        sa.Column("table_name", sa.String(128), primary_key=True),
        sa.Column("column_names", _TEXT),
        sa.Column("project", _TEXT),
        sa.Column("run_id", sa.Integer()),
        sa.Column("started_at", sa.DateTime()),
        comment="The tables that warranty made here, and the run that filled them, in UTC.",
    )
    found = _columns_in_database(target, register)
    _check_all_are_ours({register.name: found}, {register.name: " ".join(register.columns.keys())})
    if found is None:
        register.create(target)
    target.execute(register.update().values(run_id=register.c.run_id))
    return register


def _declare(mart: Mart, metadata: sa.MetaData) -> sa.Table:
    columns = [
        # An attribute's name may hold anything, so parameters go by a key of our own.
        sa.Column(each.name, _TYPES[each.type], key=f"column_{number}", comment=each.comment)
        for number, each in enumerate(mart.columns)
    ]
    return sa.Table(mart.name, metadata, *columns, comment=mart.comment)


def _columns_in_database(target: sa.Connection, table: sa.Table) -> set[str] | None:
    """Return the columns of the table or view of this name; None if there is none."""
    inspector = sa.inspect(target)
    if not inspector.has_table(table.name, table.schema):
        return None
    return {column["name"] for column in inspector.get_columns(table.name, table.schema)}


def _check_all_are_ours(present: dict[str, set[str] | None], listed: dict[str, str]) -> None:
    """A table is ours if it is listed, and still has the columns that we gave it."""
    foreign = [
        f'"{name}"'
        for name, columns in present.items()
        if columns is not None and not (name in listed and set(listed[name].split()) <= columns)
    ]
    if foreign:
        cause = (
            f"bi.database: it has tables that warranty did not make, and will not touch:"
            f" {listing(foreign)}. Give the marts a place of their own, by `schema` under [bi] or"
            " by another database"
        )
        raise RefusedInput(located(cause, "warranty.toml"))


def _create_or_widen(target: sa.Connection, table: sa.Table, present: set[str] | None) -> None:
    """Make a table, or add the columns that its mart has gained since."""
    if present is None:
        table.create(target)
        return
    name = target.dialect.identifier_preparer.format_table(table)
    spellings = {each.casefold(): each for each in present}
    for column in table.columns:
        # Most databases take "Plant" and "plant" for one column, so it keeps its first spelling.
        column.name = spellings.get(column.name.casefold(), column.name)
        if column.name not in present:
            declared = CreateColumn(column).compile(dialect=target.dialect)
            target.exec_driver_sql(f"alter table {name} add {declared}")


def _refill(source: Connection, target: sa.Connection, table: sa.Table) -> None:
    target.execute(table.delete())
    keys, names = table.columns.keys(), (identifier(each.name) for each in table.columns)
    source.execute(f"select {', '.join(names)} from marts.{table.name}")
    while rows := source.fetchmany(_ROWS_AT_ONCE):
        target.execute(table.insert(), [dict(zip(keys, row, strict=True)) for row in rows])
