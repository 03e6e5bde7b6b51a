"""The flows: the nightly run, and a backtest that uses a cluster."""

from functools import partial
from typing import Any

from prefect import flow
from prefect.artifacts import create_markdown_artifact
from prefect.utilities.annotations import quote
from warranty_pipelines import tasks
from warranty_pipelines.cluster import analyse_anywhere

from warranty.forecast.marts.backtest import add_backtest
from warranty.report.text import as_markdown
from warranty.runner.analyse import RESULTS
from warranty.runner.backtest import backtest
from warranty.runner.stages import RunResult, begin
from warranty.settings import load_project


@flow(name="warranty", persist_result=False)
def warranty_flow(project: str, out: str | None = None, as_of: str | None = None) -> RunResult:
    """Run a project, and publish its warehouse, report and BI files."""
    with begin(project, out, as_of) as run:
        # Quoted values are passed as they are; Prefect would otherwise walk every life table.
        products = tasks.derive(run, quote(tasks.read(run)))
        tasks.store(run, quote(analyse_anywhere(products, run.project.settings.compute, RESULTS)))
        summary = tasks.report(run)
        tasks.export(run)
        result: RunResult = tasks.publish(run, quote(summary))
    create_markdown_artifact(as_markdown(summary, result.report), key="warranty-summary")
    return result


@flow(name="warranty-backtest", persist_result=False)
def backtest_flow(project: str, as_of: str | None, origins: int) -> list[dict[str, Any]]:
    loaded = load_project(project, as_of)
    return backtest(
        loaded,
        origins,
        partial(analyse_anywhere, compute=loaded.settings.compute, results=[add_backtest]),
    )
