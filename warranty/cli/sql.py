"""`sql`: query a project's warehouse, read-only."""

import csv
import json
import math
import sys
from contextlib import suppress
from decimal import Decimal
from enum import StrEnum
from importlib.resources import files
from typing import TYPE_CHECKING, Annotated, Any

import typer

from warranty.cli.options import Out, ProjectFolder
from warranty.cli.terminal import say, say_table
from warranty.errors import Busy, RefusedInput
from warranty.warehouse.formulas import as_text_value

if TYPE_CHECKING:
    from warranty.warehouse.connection import Connection

_TABLE_ROWS = 200


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def sql(
    project: ProjectFolder,
    query: Annotated[
        str | None, typer.Argument(metavar="[QUERY]", help="Without one, opens a prompt.")
    ] = None,
    format: Annotated[Format, typer.Option(help="How to print the rows.")] = Format.table,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help='Run an example query; "list" names them.')
    ] = None,
    out: Out = None,
) -> None:
    """Query the warehouse, read-only."""
    import duckdb

    from warranty.warehouse.connection import connect, sql_text
    from warranty.warehouse.versions import format_version

    names = sorted(
        path.name.removesuffix(".sql") for path in (files("warranty_sql") / "queries").iterdir()
    )
    if example == "list":
        say_table(
            ["example", "answers"],
            [(n, sql_text(f"queries/{n}").splitlines()[0][3:]) for n in names],
        )
        return
    if example and example not in names:
        raise RefusedInput(f'--example: "{example}" is none of {", ".join(names)}')
    query = sql_text(f"queries/{example}") if example else query
    path = (out or project / "out") / "warranty.duckdb"
    if not path.exists():
        raise RefusedInput(f"{path}: there is no warehouse yet; `warranty run` makes it")
    try:
        connection = connect(path, read_only=True)
    except duckdb.IOException as error:
        raise Busy(f"{path} cannot be opened: {error}") from None
    with connection:
        format_version(connection, str(path))
        connection.execute("set search_path = 'main,marts'")
        if query is None and sys.stdin.isatty():
            _prompt(connection, format)
        else:
            _answer(connection, query or sys.stdin.read(), format)


def _prompt(connection: "Connection", format: Format) -> None:
    with suppress(ImportError):
        import readline  # noqa: F401  (gives input() editing and history)
    say("End a query with a semicolon. .tables lists the marts, and .quit leaves.")
    pending = ""
    while True:
        try:
            pending += input("     ...> " if pending else "warranty> ").strip() + "\n"
            if pending.strip(" ;\n") in (".quit", ".exit", "quit", "exit"):
                return
            if pending.strip() == ".tables":
                pending = (
                    "select table_name, table_comment as comment from information_schema.tables"
                    " where table_schema = 'marts' order by 1;"
                )
            if pending.rstrip().endswith(";") or not pending.strip():
                query, pending = pending, ""
                _answer(connection, query, format)
        except RefusedInput as error:
            say(str(error), error=True)
        except KeyboardInterrupt:
            say(pending := "")
        except EOFError:
            return


def _answer(connection: "Connection", query: str, format: Format) -> None:
    import duckdb

    try:
        for statement in connection.extract_statements(query):
            cursor = connection.execute(statement)
            _print([column[0] for column in cursor.description], cursor.fetchall(), format)
    except duckdb.Error as error:
        raise RefusedInput(str(error)) from None


def _print(names: list[str], rows: list[tuple[Any, ...]], format: Format) -> None:
    if format is Format.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows([*map(as_text_value, row)] for row in (names, *rows))
    elif format is Format.json:
        say(
            json.dumps(
                [dict(zip(names, map(_as_json, row), strict=True)) for row in rows],
                default=str,
                indent=2,
            )
        )
    else:
        say_table(
            names,
            [
                [f"{v:.10g}" if isinstance(v, float) else v for v in row]
                for row in rows[:_TABLE_ROWS]
            ],
        )
        if len(rows) > _TABLE_ROWS:
            say(f"... and {len(rows) - _TABLE_ROWS:,} more rows; --format csv prints them all.")


def _as_json(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value
