"""Run a project on a cron schedule, until stopped."""

import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from uuid import UUID

import prefect
from prefect.client.orchestration import get_client
from prefect.client.schemas.schedules import CronSchedule
from prefect.deployments.runner import EntrypointType, RunnerDeployment
from pydantic import ValidationError
from warranty_pipelines.flows import warranty_flow
from warranty_pipelines.missed import has_missed_a_run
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
    with prefect_server(port) as server, reaching_prefect():
        server.wait_until_up()
        deployment = warranty_flow.to_deployment(
            name=_deployment_name(project, out),
            schedules=[schedule],
            parameters={"project": str(project), "out": str(out), "served": True},
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        assert isinstance(deployment, RunnerDeployment)  # It is awaitable only in async code.
        deployment_id = deployment.apply()
        assert isinstance(deployment_id, UUID)
        if has_missed_a_run(out, cron, timezone):
            with get_client(sync_client=True) as client:
                client.create_flow_run_from_deployment(deployment_id)
        announce(server.ui)
        # A run's log may quote users' text, which must not reach the terminal as it is.
        os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"
        prefect.serve(deployment, limit=1, print_starting_message=False)


def _deployment_name(project: Path, out: Path) -> str:
    """Two projects in folders of one name must not replace each other's schedule."""
    digest = hashlib.sha256(f"{project}\0{out}".encode(errors="replace")).hexdigest()[:6]
    return f"{re.sub(r'[^A-Za-z0-9]+', '-', project.name)}-{digest}"
