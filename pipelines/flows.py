"""The flows: the nightly run, and a backtest that uses a cluster."""

import os
from collections.abc import Sequence
from functools import partial
from typing import Any

from prefect import flow
from prefect.artifacts import create_markdown_artifact
from warranty_pipelines.cluster import analyse_on_cluster
from warranty_pipelines.missed import cancel_overdue_runs
from warranty_pipelines.tasks import in_a_task

from warranty.forecast.marts.backtest import add_backtest
from warranty.report.text import as_markdown
from warranty.runner.backtest import backtest
from warranty.runner.lifeline import end_with_parent
from warranty.runner.night import attend
from warranty.runner.stages import Request, Run, RunResult, run_stages
from warranty.settings import load_project
from warranty.study.product import Product
from warranty.study.rows import Tables


@flow(name="warranty", persist_result=False)
def warranty_flow(
    project: str,
    out: str | None = None,
    as_of: str | None = None,
    accept_loss: bool = False,
    served: bool = False,
) -> RunResult:
    """Run a project, and publish its warehouse, report and BI files.

    `served` is for `warranty serve`: the run ends with it, and expects a feed that goes on.
    """
    if served:
        end_with_parent(os.getppid())
    cancel_overdue_runs()
    result = attend(Request(project, out, as_of, accept_loss, served), _as_tasks)
    create_markdown_artifact(as_markdown(result._summary, result.report), key="warranty-summary")
    return result


def _as_tasks(run: Run) -> RunResult:
    fit = _analyse_on_cluster if run.project.settings.compute.cluster else None
    return run_stages(run, in_a_task, fit)


def _analyse_on_cluster(run: Run, products: Sequence[Product]) -> list[Tables]:
    return analyse_on_cluster(products, run.project.settings.compute)


@flow(name="warranty-backtest", persist_result=False)
def backtest_flow(project: str, as_of: str | None, origins: int) -> list[dict[str, Any]]:
    loaded = load_project(project, as_of)
    return backtest(
        loaded,
        origins,
        partial(analyse_on_cluster, compute=loaded.settings.compute, results=[add_backtest]),
    )
