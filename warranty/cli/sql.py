"""`sql`: query a project's warehouse, read-only."""

import csv
import json
import math
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal
from enum import StrEnum
from functools import partial
from importlib.resources import files
from io import StringIO
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from warranty.cli.options import Out, ProjectFolder
from warranty.cli.terminal import say, say_table
from warranty.errors import Busy, RefusedInput, located
from warranty.runner.faults import DAMAGED_WAREHOUSE, is_damage
from warranty.warehouse.formulas import as_text_value

if TYPE_CHECKING:
    from warranty.warehouse.connection import Connection

_TABLE_ROWS = 200


class OutputFormat(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def sql(
    project: ProjectFolder,
    query: Annotated[
        str | None, typer.Argument(metavar="[QUERY]", help="Without one, opens a prompt.")
    ] = None,
    format: Annotated[
        OutputFormat, typer.Option(help="How to print the rows.")
    ] = OutputFormat.table,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help='Run an example query; "list" names them.')
    ] = None,
    out: Out = None,
) -> None:
    """Query the warehouse, read-only."""
    from warranty.settings.load import project_folder
    from warranty.settings.project import out_folder
    from warranty.warehouse.connection import sql_text
    from warranty.warehouse.read_only import lock_settings
    from warranty.warehouse.versions import format_version
    from warranty.warehouse.workspace import WAREHOUSE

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
    folder = project_folder(project)
    results = out_folder(folder, out)
    path = results / WAREHOUSE
    if not path.exists():
        raise RefusedInput(f"{path}: there is no warehouse yet; `warranty run` makes it")
    with _opened(path) as connection:
        format_version(connection, str(path))
        connection.execute("set search_path = 'main,marts'")
        lock_settings(connection)
        answer = partial(_answer, connection, format, partial(_protected_as, folder, results))
        if query is None and sys.stdin.isatty():
            _prompt(answer)
        else:
            answer(query or sys.stdin.read())


def _opened(path: Path) -> "Connection":
    import duckdb

    from warranty.warehouse.connection import connect

    try:
        return connect(path, read_only=True)
    except duckdb.Error as error:
        if is_damage(error) or not isinstance(error, duckdb.IOException):
            raise RefusedInput(located(DAMAGED_WAREHOUSE, str(path))) from None
        raise Busy(f"{path} cannot be opened: {error}") from None


def _protected_as(project: Path, out: Path, path: Path) -> str | None:
    # Imported only when a statement writes, as it is slow to load.
    from warranty.runner.protected import protected_as

    return protected_as(path, project, out)


def _prompt(answer: Callable[[str], None]) -> None:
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
                answer(query)
        except RefusedInput as error:
            say(str(error), error=True)
        except KeyboardInterrupt:
            pending = ""
            say("")
        except EOFError:
            return


def _answer(
    connection: "Connection",
    format: OutputFormat,
    protected_as: Callable[[Path], str | None],
    query: str,
) -> None:
    import duckdb

    from warranty.warehouse.read_only import check_writes

    try:
        for statement in connection.extract_statements(query):
            check_writes(connection, statement.query, protected_as)
            _print(*_fetched(connection, statement), format)
    except duckdb.Error as error:
        raise RefusedInput(str(error)) from None


def _fetched(connection: "Connection", statement: Any) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Run a statement on another thread, as DuckDB does not always notice Ctrl-C on this one."""

    def fetch() -> tuple[list[str], list[tuple[Any, ...]]]:
        cursor = connection.execute(statement)
        return [column[0] for column in cursor.description], cursor.fetchall()

    with ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(fetch).result()
        except KeyboardInterrupt:
            connection.interrupt()
            say("The query was interrupted.", error=True)
            raise


def _print(names: list[str], rows: list[tuple[Any, ...]], format: OutputFormat) -> None:
    if format is OutputFormat.csv:
        _print_csv([names, *rows])
    elif format is OutputFormat.json:
        records = [dict(zip(names, map(_as_json, row), strict=True)) for row in rows]
        say(json.dumps(records, default=str, indent=2))
    else:
        say_table(names, [[_as_cell(value) for value in row] for row in rows[:_TABLE_ROWS]])
        if len(rows) > _TABLE_ROWS:
            say(f"... and {len(rows) - _TABLE_ROWS:,} more rows; --format csv prints them all.")


def _print_csv(rows: list[Sequence[Any]]) -> None:
    """Give a file or a program the text as it is, and a terminal what it can safely show."""
    cells = ([as_text_value(value) for value in row] for row in rows)
    if sys.stdout.isatty():
        text = StringIO()
        csv.writer(text, lineterminator="\n").writerows(cells)
        say(text.getvalue().removesuffix("\n"))
    else:
        csv.writer(sys.stdout, lineterminator="\n").writerows(cells)


def _as_cell(value: Any) -> Any:
    return f"{value:.10g}" if isinstance(value, float) else value


def _as_json(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value
