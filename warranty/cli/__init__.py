"""The `warranty` command. Each command imports what it needs when it runs, to start quickly."""

import os
import sys
from typing import Annotated

import typer

from warranty import __version__
from warranty.cli import ledger, questions, running, sql, starting, watching
from warranty.cli.terminal import say, use_utf8_in_pipes
from warranty.errors import RefusedInput
from warranty.runner.faults import explain, interruption_in

_CTRL_C = 130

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
    watching.status,
    watching.notify,
    sql.sql,
    questions.backtest,
    ledger.roll_forward,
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
    use_utf8_in_pipes()
    try:
        app(prog_name="warranty")
    except Exception as error:
        if interruption := interruption_in(error):
            sys.exit(interruption.code if isinstance(interruption, SystemExit) else _CTRL_C)
        message = explain(error)
        if message is None:
            raise
        is_refusal = isinstance(error, RefusedInput)
        say(f"{'Refused' if is_refusal else 'Failed'}: {message}", error=True)
        # Such as a message about this that could not be sent.
        for note in getattr(error, "__notes__", ()):
            say(note, error=True)
        sys.exit(2 if is_refusal else 1)
