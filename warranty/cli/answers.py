"""What the commands that answer a question share: asking it, and showing or saving its rows."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from warranty.cli.terminal import say, say_table, showing_progress
from warranty.errors import RefusedInput
from warranty.warehouse.formulas import as_text_value

if TYPE_CHECKING:
    from warranty.runner.analyse import Result
    from warranty.settings import Project

Row = dict[str, Any]
Csv = Annotated[
    Path | None, typer.Option("--csv", metavar="FILE", help="Also write every row to this file.")
]


def ask(project: "Project", result: "Result", mart: str, why_none: str) -> list[Row]:
    """Return the rows that a run would write to a mart, and print its notices."""
    from warranty.runner.questions import answer

    with showing_progress("Fitting the models"):
        rows, notices = answer(project, result, mart)
    for notice in notices:
        say(f"{notice['product']}: {notice['message']}", error=True)
    if not rows:
        raise RefusedInput(f"There is no answer: {why_none}.")
    return rows


def named_values(option: str, given: list[str] | None, example: str) -> dict[str, str]:
    for text in given or ():
        if "=" not in text:
            raise RefusedInput(f'{option}: "{text}" needs a value, as in "{text}={example}"')
    return dict(text.rsplit("=", 1) for text in given or ())


def show(rows: list[Row], columns: dict[str, Any]) -> None:
    """Print these columns, each through its own format."""
    headings = [name.replace("_", " ") for name in columns]
    say_table(headings, [[format_(row[name]) for name, format_ in columns.items()] for row in rows])


def check_target(csv_file: Path | None, project: Path) -> None:
    from warranty.runner.protected import protected_as
    from warranty.settings.load import project_folder

    folder = project_folder(project)
    if csv_file and (what := protected_as(csv_file, folder, folder / "out")):
        raise RefusedInput(f"--csv: {csv_file} {what}. Write to another place")


def write_csv(rows: list[Row], path: Path | None) -> None:
    if path and rows:
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(
                [rows[0], *([*map(as_text_value, row.values())] for row in rows)]
            )
