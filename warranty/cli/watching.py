"""`status` and `notify`: knowing that the nightly run is well."""

from datetime import UTC, datetime
from typing import Annotated

import typer

from warranty.cli.options import Out, ProjectFolder
from warranty.cli.terminal import say
from warranty.errors import RefusedInput, located


def status(
    project: ProjectFolder,
    out: Out = None,
    max_age: Annotated[
        float | None,
        typer.Option(metavar="HOURS", min=0, help="Fail if the results are older than this."),
    ] = None,
) -> None:
    """Say how the last run ended. Exit with 1 if something needs attention."""
    from warranty.runner.status import read_status

    found = read_status(project, out, datetime.now(UTC), max_age)
    for line in found.facts:
        say(line)
    for problem in found.problems:
        say(f"Needs attention: {problem}")
    if found.problems:
        raise typer.Exit(1)
    say("All is well.")


def notify(project: ProjectFolder) -> None:
    """Send a test message to each address under [notify]."""
    from warranty.runner.delivery import deliver, trial_message
    from warranty.settings import load_project

    loaded = load_project(project)
    settings = loaded.settings.notify
    if not settings.urls:
        raise RefusedInput(located("notify.urls: names no address to send to", "warranty.toml"))
    problems = deliver([trial_message(loaded.folder)], settings)
    say(f"Sent to {len(settings.urls) - len(problems)} of {len(settings.urls)} addresses.")
    if problems:
        raise ConnectionError("\n".join(problems))
