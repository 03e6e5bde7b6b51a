"""Each stage as a Prefect task."""

from collections.abc import Callable
from typing import Any

from prefect import Task, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, TaskRun

from warranty.errors import RefusedInput
from warranty.runner import batches, stages

RETRY_DELAYS = [2.0, 10.0]


def _may_pass(_task: Task[..., Any], _run: TaskRun, state: State[Any]) -> bool:
    """Refused input would only be refused again."""
    return not isinstance(state.data, RefusedInput)


def as_task(stage: Callable[..., Any], retries: int = len(RETRY_DELAYS)) -> Task[..., Any]:
    return task(
        # The stages work through files, so equal arguments do not mean equal results.
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=retries,
        retry_delay_seconds=RETRY_DELAYS,
        retry_condition_fn=_may_pass,
    )(stage)


read = as_task(stages.read)
derive = as_task(stages.derive)
analyse_products = as_task(batches.analyse_here)
analyse_batch = as_task(batches.analyse_batch)
store = as_task(stages.store)
report = as_task(stages.report)
export = as_task(stages.export)
# A second try would not know what the first had already moved.
publish = as_task(stages.publish, retries=0)
