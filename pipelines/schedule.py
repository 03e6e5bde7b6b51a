"""Run a project on a cron schedule, until stopped."""

import hashlib
import re
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from prefect.client.schemas.schedules import CronSchedule
from prefect.deployments.runner import EntrypointType
from pydantic import ValidationError
from warranty_pipelines.flows import warranty_flow
from warranty_pipelines.server import prefect_server, reaching_prefect

from warranty.errors import RefusedInput


def serve(
    project: Path, out: Path, cron: str, timezone: str, port: int, announce: Callable[[str], None]
) -> None:
    """`announce` is told the address of Prefect's UI once the server is up."""
    try:
        schedule = CronSchedule(cron=cron, timezone=timezone)
    except ValidationError as error:
        fault = error.errors()[0]
        example = {"cron": "0 2 * * *", "timezone": "Europe/Berlin"}[str(fault["loc"][0])]
        raise RefusedInput(
            f'--{fault["loc"][0]}: "{fault["input"]}" is not valid; one that is: "{example}"'
        ) from None
    # Leave by way of the clean-up below, as Ctrl-C does.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda *_: sys.exit(0))
    with prefect_server(port) as address, reaching_prefect():
        announce(address)
        warranty_flow.serve(
            name=_deployment_name(project, out),
            schedules=[schedule],
            parameters={"project": str(project), "out": str(out)},
            limit=1,
            entrypoint_type=EntrypointType.MODULE_PATH,
            print_starting_message=False,
        )


def _deployment_name(project: Path, out: Path) -> str:
    """Two projects in folders of one name must not replace each other's schedule."""
    digest = hashlib.sha256(f"{project}\0{out}".encode(errors="replace")).hexdigest()[:6]
    return f"{re.sub(r'[^A-Za-z0-9]+', '-', project.name)}-{digest}"
