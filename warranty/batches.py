"""Deal products into batches, and analyse the batches on this machine's cores."""

from collections.abc import Sequence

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
    return analyse(batch.products, batch.results)


def batches(products: Sequence[Product], results: Sequence[Result]) -> list[Batch]:
    dealt: list[Batch] = []
    for product in products:
        if not dealt or dealt[-1].components >= _COMPONENTS_IN_A_BATCH:
            dealt.append(Batch(results))
        dealt[-1].products.append(product)
    return dealt


def analyse_here(products: Sequence[Product], workers: int | None, results: Sequence[Result] = RESULTS) -> list[Tables]:
    """Return each product's rows, in order. The default is a worker for each core."""
    progress.info("Fitting the models")
    dealt = batches(products, results)
    done = map(analyse_batch, dealt)
    if workers != 1 and len(dealt) > 1 and sum(batch.components for batch in dealt) >= _WORTH_PROCESSES:
        from joblib import Parallel, delayed, parallel_config

        # One thread of BLAS each, or the workers would fight over the cores.
        with parallel_config("loky", inner_max_num_threads=1):
            done = Parallel(workers or -1, return_as="generator", max_nbytes=None)(map(delayed(analyse_batch), dealt))
    found: list[Tables] = []
    for tables in done:
        found += tables
        progress.info(f"Fitting the models: {len(found)} of {len(products)} products")
    return found
