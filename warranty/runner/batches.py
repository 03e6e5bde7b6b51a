"""Deal products into batches, and analyse the batches on this machine's cores."""

from collections.abc import Iterator, Sequence
from itertools import chain

from warranty.notices import progress
from warranty.runner.analyse import RESULTS, Result, analyse
from warranty.runner.workers import Workers, keep_freed_memory
from warranty.study.product import Product
from warranty.study.rows import Tables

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
    keep_freed_memory()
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
    """Return each product's rows, in order."""
    with Workers(workers) as started:
        return list(analyse_with(started, products, results))


def analyse_with(
    workers: Workers, products: Sequence[Product], results: Sequence[Result] = RESULTS
) -> Iterator[Tables]:
    progress.info("Fitting the models")
    dealt = batches(products, results)
    if sum(batch.components for batch in dealt) >= _WORTH_PROCESSES:
        workers.start(len(dealt))

    def tell(done: int) -> None:
        progress.info(f"Fitting the models: {done} of {len(dealt)} batches")

    return chain.from_iterable(workers.map(analyse_batch, dealt, tell))
