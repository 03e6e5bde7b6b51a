"""`run` and `serve`."""

import os
from contextlib import suppress
from typing import Annotated

import typer

from warranty.cli.options import AsOf, Out, ProjectFolder
from warranty.cli.terminal import say, showing_progress


def quiet_prefect(level: str = "CRITICAL") -> None:
    """Keep Prefect's log off the terminal, where it would bury the result. Its UI still has it."""
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", level)


def run(
    project: ProjectFolder,
    out: Out = None,
    as_of: AsOf = None,
    direct: Annotated[
        bool, typer.Option("--direct", help="Run the same stages without Prefect.")
    ] = False,
) -> None:
    """Analyse a project, and write its warehouse, report and BI files."""
    with showing_progress("Starting" if direct else "Starting Prefect"):
        if direct:
            from warranty.runner import stages

            result = stages.run(project, out, as_of)
        else:
            quiet_prefect()
            from warranty_pipelines.flows import warranty_flow
            from warranty_pipelines.server import reaching_prefect

            with reaching_prefect():
                result = warranty_flow(str(project.resolve()), out and str(out.resolve()), as_of)
    from warranty.report.text import as_text

    say(as_text(result._summary))
    say(f"\nWarehouse: {result.warehouse}\nReport: {result.report}")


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

    with suppress(KeyboardInterrupt):
        schedule.serve(loaded.folder, loaded.out(out), cron, timezone, port, announce)
