"""After downtime, one run stands in for all that were missed."""

import asyncio
from datetime import UTC, datetime, timedelta
from pathlib import Path

from prefect.client.orchestration import get_client
from prefect.client.schemas import filters
from prefect.client.schemas.objects import StateType
from prefect.context import FlowRunContext
from prefect.states import Cancelled

from warranty.runner.journal import Journal

# Prefect starts a run a little early, so a time this soon after a run's start was that run's.
_EARLY_START = timedelta(seconds=15)


def has_missed_a_run(out: Path, cron: str, timezone: str) -> bool:
    """Say whether the schedule has come round since the last run began, or that one was cut off."""
    # Only the server's class knows a schedule's dates, and it is slow to import.
    from prefect.server.schemas.schedules import CronSchedule

    last = Journal.read(out).attempt
    if last is None:
        return False
    if last.outcome in ("running", "stopped"):
        return True
    schedule = CronSchedule(cron=cron, timezone=timezone)
    due = asyncio.run(schedule.get_dates(n=1, start=last.started_at + _EARLY_START))
    return any(time <= datetime.now(UTC) for time in due)


def cancel_overdue_runs() -> None:
    """Cancel the deployment's other runs that are due, as the current one does their work."""
    context = FlowRunContext.get()
    this = context and context.flow_run
    if not this or not this.deployment_id:
        return
    overdue = filters.FlowRunFilter(
        deployment_id=filters.FlowRunFilterDeploymentId(any_=[this.deployment_id]),
        state=filters.FlowRunFilterState(
            type=filters.FlowRunFilterStateType(any_=[StateType.SCHEDULED])
        ),
        expected_start_time=filters.FlowRunFilterExpectedStartTime.model_validate(
            {"before_": datetime.now(UTC)}
        ),
    )
    with get_client(sync_client=True) as client:
        for other in client.read_flow_runs(flow_run_filter=overdue):
            if _asked(other.parameters) == _asked(this.parameters):
                why = f"Run {this.name} stands in for it."
                client.set_flow_run_state(
                    other.id, Cancelled(name="Missed", message=why), force=True
                )


def _asked(parameters: dict[str, object]) -> dict[str, object]:
    """Prefect writes a flow's defaults among its parameters once it has started."""
    return {name: value for name, value in parameters.items() if value}
