"""Deal products into batches, and analyse the batches on this machine's cores."""

import os
from collections.abc import Iterator, Sequence

# Unlike multiprocessing, loky does not run the user's script again in each worker.
from loky import ProcessPoolExecutor, cpu_count

from warranty.notices import progress
from warranty.runner.analyse import RESULTS, Result, analyse
from warranty.runner.lifeline import end_with_parent
from warranty.study.product import Product
from warranty.study.rows import Tables

_COMPONENTS_IN_A_BATCH = 50
# With fewer components, starting other processes costs more than it saves.
_WORTH_PROCESSES = 400
_ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class ProductBatch:
    """A piece of work for any process. It is no dataclass, which Dask would take apart."""

    def __init__(self, results: Sequence[Result]) -> None:
        self.products: list[Product] = []
        self.results = results

    @property
    def components(self) -> int:
        return sum(len(product.components) for product in self.products)


def analyse_batch(batch: ProductBatch) -> list[Tables]:
    return analyse(batch.products, batch.results)


def batches(products: Sequence[Product], results: Sequence[Result]) -> list[ProductBatch]:
    dealt: list[ProductBatch] = []
    for product in products:
        if not dealt or dealt[-1].components >= _COMPONENTS_IN_A_BATCH:
            dealt.append(ProductBatch(results))
        dealt[-1].products.append(product)
    return dealt


def analyse_here(
    products: Sequence[Product], workers: int | None, results: Sequence[Result] = RESULTS
) -> list[Tables]:
    """Return each product's rows, in order. By default there is a worker for each core."""
    progress.info("Fitting the models")
    dealt = batches(products, results)
    rows: list[Tables] = []
    for done, tables in enumerate(_analysed(dealt, workers or cpu_count()), start=1):
        progress.info(f"Fitting the models: {done} of {len(dealt)} batches")
        rows += tables
    return rows


def _analysed(dealt: list[ProductBatch], workers: int) -> Iterator[list[Tables]]:
    processes = min(workers, len(dealt))
    if processes < 2 or sum(batch.components for batch in dealt) < _WORTH_PROCESSES:
        yield from map(analyse_batch, dealt)
        return
    pool = ProcessPoolExecutor(
        processes, env=_ONE_BLAS_THREAD, initializer=end_with_parent, initargs=(os.getpid(),)
    )
    try:
        yield from pool.map(analyse_batch, dealt)
    finally:
        pool.shutdown(kill_workers=True)  # After a fault or a signal, their work is not wanted.
