"""Send batches of products to a Dask cluster. Only they and their result rows cross the wire."""

from collections.abc import Sequence
from logging import CRITICAL
from typing import Any

from prefect.client.orchestration import get_client
from prefect.settings import PREFECT_API_URL, temporary_settings
from warranty_pipelines.tasks import as_task

from warranty.errors import RefusedInput, located
from warranty.runner.analyse import RESULTS, Result
from warranty.runner.batches import analyse_batch, batches
from warranty.settings.running import Compute
from warranty.study.product import Product
from warranty.study.rows import Tables


def analyse_on_cluster(
    products: Sequence[Product], compute: Compute, results: Sequence[Result] = RESULTS
) -> list[Tables]:
    """Return each product's rows, in order. It must be called within a flow."""
    batch_task = as_task(analyse_batch)
    # Without an address, each worker would start a temporary Prefect server of its own.
    with (
        temporary_settings({PREFECT_API_URL: str(get_client().api_url)}),
        _task_runner(compute) as runner,
    ):
        futures = [
            runner.submit(batch_task, {"batch": batch}) for batch in batches(products, results)
        ]
        return [tables for future in futures for tables in future.result()]


def _task_runner(compute: Compute) -> Any:
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError:
        cause = 'compute.cluster: needs the dask extra; install it with pip install ".[dask]"'
        raise RefusedInput(located(cause, "warranty.toml")) from None
    if compute.cluster != "local":
        return DaskTaskRunner(address=compute.cluster)
    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    # A heartbeat that crosses the shutdown logs a traceback. Real faults come back as exceptions.
    workers = {"n_workers": compute.workers, "threads_per_worker": 1, "silence_logs": CRITICAL}
    return DaskTaskRunner(cluster_kwargs=workers | on_loopback)
