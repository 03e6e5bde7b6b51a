"""Deal products into batches, and analyse the batches on this machine's cores."""

import gc
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from warranty.analysis.product import RESULTS, Result, analyse
from warranty.analysis.rows import Tables
from warranty.analysis.subject import Product
from warranty.notices import progress

_COMPONENTS_IN_A_BATCH = 50
# Below this, starting other processes costs more than it saves.
_WORTH_PROCESSES = 200


class Batch:
    """A piece of work for any process. It is no dataclass, which Dask would take apart."""

    def __init__(self, results: Sequence[Result]) -> None:
        self.products: list[Product] = []
        self.results = results

    @property
    def components(self) -> int:
        return sum(len(product.components) for product in self.products)


def analyse_batch(batch: Batch) -> list[Tables]:
    # Once glibc has freed a block this large, it stops handing every array's pages back to the
    # kernel, only to fault them in again.
    np.empty(30_000_000, dtype=np.uint8)
    return analyse(batch.products, batch.results)


def batches(products: Sequence[Product], results: Sequence[Result]) -> list[Batch]:
    dealt: list[Batch] = []
    for product in products:
        if not dealt or dealt[-1].components >= _COMPONENTS_IN_A_BATCH:
            dealt.append(Batch(results))
        dealt[-1].products.append(product)
    return dealt


def analyse_here(
    products: Sequence[Product], workers: int | None, results: Sequence[Result] = RESULTS
) -> list[Tables]:
    """Return each product's rows, in order. The default is a worker for each core."""
    progress.info("Fitting the models")
    dealt = batches(products, results)
    waiting, done = iter(list(enumerate(dealt))), dict[int, list[Tables]]()

    def drain(work: Callable[[Batch], list[Tables]]) -> None:
        try:
            for number, batch in waiting:
                done[number] = work(batch)
                progress.info(f"Fitting the models: {len(done)} of {len(dealt)} batches")
        finally:
            deque(waiting, maxlen=0)  # After a fault, the others stop too.

    if (
        workers == 1
        or len(dealt) < 2
        or sum(batch.components for batch in dealt) < _WORTH_PROCESSES
    ):
        drain(analyse_batch)
    else:
        _drain_on_all_cores(drain, workers, len(dealt))
    return [tables for number in sorted(done) for tables in done[number]]


def _prepare_worker() -> None:
    gc.freeze()  # Collections would otherwise keep walking every module's objects.


def _drain_on_all_cores(
    drain: Callable[[Callable[[Batch], list[Tables]]], None], workers: int | None, most: int
) -> None:
    """This process is one of the workers, so it makes headway while the others start."""
    # Unlike multiprocessing, loky does not run the user's script again in each worker.
    from loky import ProcessPoolExecutor, cpu_count

    others = max(min(workers or cpu_count(), most) - 1, 1)
    one_blas_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    with (
        ProcessPoolExecutor(others, initializer=_prepare_worker, env=one_blas_thread) as pool,
        ThreadPoolExecutor(others) as feeders,
    ):
        feeding = [
            feeders.submit(drain, lambda batch: pool.submit(analyse_batch, batch).result())
            for _ in range(others)
        ]
        drain(analyse_batch)
        for feeder in feeding:
            feeder.result()
