"""The `warranty` command. Each command imports what it needs when it runs, to start quickly."""

import os
import sys
from typing import Annotated

import typer

from warranty import __version__
from warranty.cli import questions, running, sql, starting
from warranty.cli.terminal import say
from warranty.errors import Busy, RefusedInput

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for _command in (
    starting.init,
    starting.check,
    running.run,
    running.serve,
    sql.sql,
    questions.backtest,
    questions.allocate,
    questions.what_if,
    starting.simulate,
):
    app.command()(_command)


@app.callback(invoke_without_command=True)
def _options(
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """From production volumes and warranty claims to reliability, forecasts and reserves."""
    if version:
        say(__version__)
        raise typer.Exit


def main() -> None:
    """Exit with 0 on success, 2 on refused input, and 1 on anything else."""
    # The matrices are tiny, so more threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app(prog_name="warranty")
    except RefusedInput as error:
        say(f"Refused: {error}", error=True)
        sys.exit(2)
    except Exception as error:
        # The machine's faults need no traceback. DuckDB is not imported just to name its own.
        if not isinstance(error, Busy | OSError) and type(error).__name__ not in (
            "IOException",
            "OutOfMemoryException",
        ):
            raise
        say(f"Failed: {error}", error=True)
        sys.exit(1)
