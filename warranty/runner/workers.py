"""Other processes on this machine, which take their share of a list of work."""

import gc
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from importlib import import_module
from typing import Self, TypeVar

Work = TypeVar("Work")
Done = TypeVar("Done")


class Workers:
    """This process and others, which start when first needed. The default is one for each core."""

    def __init__(self, count: int | None) -> None:
        self._count = count
        self._others: list[Executor] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self, most: int, *modules: str) -> None:
        """Have up to this many at work, this process among them. New ones import the modules."""
        # Unlike multiprocessing, loky does not run the user's script again in each worker.
        from loky import ProcessPoolExecutor, cpu_count

        one_blas_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
        while 1 + len(self._others) < min(self._count or cpu_count(), most):
            self._others.append(ProcessPoolExecutor(1, env=one_blas_thread))
            self._others[-1].submit(_prepare, modules)

    def stop(self) -> None:
        while self._others:
            self._others.pop().shutdown(wait=False)

    def map(
        self, function: Callable[[Work], Done], work: Sequence[Work], tell: Callable[[int], None]
    ) -> Iterator[Done]:
        """Do this process's share now, and `tell` how many are done.

        Only reading the results, which come in order, waits for the others' last pieces.
        """
        waiting, done = iter(list(enumerate(work))), dict[int, Done]()

        def drain(other: Executor | None) -> None:
            try:
                for number, it in waiting:
                    done[number] = other.submit(function, it).result() if other else function(it)
                    tell(len(done))
            finally:
                deque(waiting, maxlen=0)  # After a fault, the others stop too.

        def results() -> Iterator[Done]:
            list(feeding)
            yield from (done[number] for number in sorted(done))

        feeders = ThreadPoolExecutor(len(self._others) or 1)
        feeding = feeders.map(drain, self._others)
        feeders.shutdown(wait=False)
        drain(None)
        return results()


def keep_freed_memory() -> None:
    """Stop glibc from handing each array's pages back to the kernel, only to fault them in again.

    It stops once it has freed a block this large.
    """
    bytes(30_000_000)


def _prepare(modules: Sequence[str]) -> None:
    gc.disable()  # The work leaves next to no cycles, and the process ends with it.
    for name in modules:
        import_module(name)
