"""`run` and `serve`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Annotated

import typer

from warranty.cli.options import AsOf, Out, ProjectFolder
from warranty.cli.terminal import say, showing_progress
from warranty.notices import progress
from warranty.runner.faults import PrefectUnavailable, Stopped, stop_on_signals

if TYPE_CHECKING:
    from warranty.runner.stages import RunResult


def quiet_prefect(level: str = "CRITICAL") -> None:
    """Keep Prefect's log off the terminal, where it would bury the result. Its UI still has it."""
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", level)


@contextmanager
def prefect_flows() -> Iterator[ModuleType]:
    """Yield the module of flows, once a Prefect server is there to run them."""
    quiet_prefect()
    from warranty_pipelines.server import prefect_server, reaching_prefect

    with prefect_server() as server, reaching_prefect():
        # The server and this import each take seconds, so they take them together.
        from warranty_pipelines import flows

        progress.info("Waiting for Prefect's server (--direct needs none)")
        server.wait_until_up()
        yield flows


def run(
    project: ProjectFolder,
    out: Out = None,
    as_of: AsOf = None,
    direct: Annotated[
        bool, typer.Option("--direct", help="Run the same stages without Prefect.")
    ] = False,
    accept_loss: Annotated[
        bool,
        typer.Option("--accept-loss", help="Take vanished claims and units as gone for good."),
    ] = False,
) -> None:
    """Analyse a project, and write its warehouse, report and BI files."""
    stop_on_signals()
    with showing_progress("Starting" if direct else "Starting Prefect"):
        if direct:
            from warranty.runner import night

            result = night.run(project, out, as_of, accept_loss=accept_loss)
        else:
            result = _run_flow(project.resolve(), out and out.resolve(), as_of, accept_loss)
    from warranty.report.text import as_text

    say(as_text(result._summary))
    say(f"\nWarehouse: {result.warehouse}\nReport: {result.report}")


def _run_flow(project: Path, out: Path | None, as_of: str | None, accept_loss: bool) -> "RunResult":
    started_at = datetime.now(UTC)
    try:
        with prefect_flows() as flows:
            result: RunResult = flows.warranty_flow(
                str(project), out and str(out), as_of, accept_loss
            )
    except PrefectUnavailable as error:
        _report_failure(error, project, out, as_of, started_at)
        raise
    return result


def _report_failure(
    error: Exception, project: Path, out: Path | None, as_of: str | None, started_at: datetime
) -> None:
    """A server that cannot be used costs a night, as a run that fails does."""
    from warranty.runner.night import report_failure
    from warranty.runner.stages import Request

    report_failure(Request(project, out, as_of, started_at=started_at), error)


def serve(
    project: ProjectFolder,
    cron: Annotated[
        str, typer.Option(metavar="SCHEDULE", help="When to run, as in crontab.")
    ] = "0 2 * * *",
    timezone: Annotated[
        str, typer.Option("--timezone", "--tz", metavar="ZONE", help="The schedule's time zone.")
    ] = "UTC",
    out: Out = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="For the Prefect server, if one must be started.")
    ] = 4200,
) -> None:
    """Run a project on a schedule, until stopped."""
    from warranty.settings import load_project

    loaded = load_project(project)
    if as_of := loaded.settings.analysis.as_of:
        say(f"Note: as_of is fixed at {as_of}, so no run will count later claims.", error=True)
    quiet_prefect("WARNING")
    from warranty_pipelines import schedule

    def announce(address: str) -> None:
        say(
            f'Prefect UI: {address}\nRunning {loaded.folder} at "{cron}" ({timezone}). Ctrl-C'
            " stops it."
        )

    stop_on_signals()
    try:
        with suppress(KeyboardInterrupt, Stopped):
            schedule.serve(loaded.folder, loaded.out(out), cron, timezone, port, announce)
    except PrefectUnavailable as error:
        _report_failure(error, loaded.folder, out, None, datetime.now(UTC))
        raise
