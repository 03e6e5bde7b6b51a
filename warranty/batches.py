"""Deal products into batches, and analyse the batches on this machine's cores."""

from collections.abc import Sequence
from functools import partial

from warranty.analysis.product import RESULTS, Result, analyse
from warranty.analysis.rows import Tables
from warranty.analysis.subject import Product
from warranty.notices import progress

_COMPONENTS_IN_A_BATCH = 50
# Below this, starting other processes costs more than it saves.
_WORTH_PROCESSES = 200


def batches(products: Sequence[Product]) -> list[list[Product]]:
    dealt: list[list[Product]] = []
    for product in products:
        if not dealt or sum(len(each.components) for each in dealt[-1]) >= _COMPONENTS_IN_A_BATCH:
            dealt.append([])
        dealt[-1].append(product)
    return dealt


def analyse_here(
    products: Sequence[Product],
    workers: int | None,
    results: Sequence[Result] = RESULTS,
) -> list[Tables]:
    """Return each product's rows, in order. The default is a worker for each core."""
    dealt, work = batches(products), partial(analyse, results=results)
    done = map(work, dealt)
    if workers != 1 and len(dealt) > 1 and sum(len(each.components) for each in products) >= _WORTH_PROCESSES:
        from joblib import Parallel, delayed, parallel_config

        # One thread of BLAS each, or the workers would fight over the cores.
        with parallel_config("loky", inner_max_num_threads=1):
            done = Parallel(workers or -1, return_as="generator", max_nbytes=None)(map(delayed(work), dealt))
    found: list[Tables] = []
    progress.info("Fitting the models")
    for tables in done:
        found += tables
        progress.info(f"Fitting the models: {len(found)} of {len(products)} products")
    return found
