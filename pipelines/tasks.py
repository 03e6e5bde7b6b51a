"""Each stage as a Prefect task."""

from collections.abc import Callable
from typing import Any

from prefect import Task, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, TaskRun
from prefect.utilities.annotations import quote

from warranty.errors import RefusedInput
from warranty.runner import stages
from warranty.runner.faults import interruption_in, is_damage

RETRY_DELAYS = [2.0, 10.0]


def _may_pass(_task: Task[..., Any], _run: TaskRun, state: State[Any]) -> bool:
    """Refused input would only be refused again, and whoever stops a run means it."""
    error = state.data
    if not isinstance(error, BaseException):
        return True
    return not (isinstance(error, RefusedInput) or is_damage(error) or interruption_in(error))


def as_task(function: Callable[..., Any]) -> Task[..., Any]:
    return task(
        # The stages work through files, so equal arguments do not mean equal results.
        cache_policy=NO_CACHE,
        persist_result=False,
        # Publishing waits and tries again by itself.
        retries=0 if function is stages.publish else len(RETRY_DELAYS),
        retry_delay_seconds=RETRY_DELAYS,
        retry_condition_fn=_may_pass,
    )(function)


def in_a_task(stage: Callable[..., Any]) -> Callable[..., Any]:
    """Return a function that runs the stage as a task."""
    # Quoted values are passed as they are; Prefect would otherwise walk every life table.
    return lambda *arguments: as_task(stage)(*map(quote, arguments))
