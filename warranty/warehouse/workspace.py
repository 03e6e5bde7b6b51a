"""A run builds everything in a folder of its own, and publishes it only when all is done."""

import os
import platform
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from warranty.errors import Busy

WAREHOUSE, REPORT, BI = "warranty.duckdb", "report.html", "bi"
_WORK, _LOCK, _HOLDER = ".work", ".lock", "holder.txt"


@contextmanager
def workspace(out: Path, started_at: datetime) -> Iterator[Path]:
    """Hold the output folder, and yield an empty folder in it. The lock dies with the process."""
    out.mkdir(parents=True, exist_ok=True)
    lock, work = FileLock(out / _LOCK, thread_local=False), out / _WORK
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise Busy(f"{out} is held by another run: {_holder(work)}.") from None
    try:
        shutil.rmtree(work, ignore_errors=True)  # What a killed run left.
        (work / BI).mkdir(parents=True)
        user = os.environ.get("USER") or os.environ.get("USERNAME") or "a user"
        holder = (
            f"process {os.getpid()} of {user} on {platform.node()}, since"
            f" {started_at:%Y-%m-%d %H:%M:%S} UTC"
        )
        (work / _HOLDER).write_text(holder, encoding="utf-8")
        yield work
    finally:
        shutil.rmtree(work, ignore_errors=True)
        lock.release()


def _holder(work: Path) -> str:
    try:
        return (work / _HOLDER).read_text(encoding="utf-8") or "one that is just starting"
    except OSError:
        return "one that is just starting"


def move_into_place(work: Path, out: Path, names: Iterable[str]) -> None:
    """Replace each file in one step, or remove it if this run made none."""
    names = list(names)
    made = [name for name in names if (work / name).exists()]
    # All are on disk first, so that a full disk cannot stop the moves halfway.
    for name in made:
        with (work / name).open("rb+") as file:
            os.fsync(file.fileno())
    (out / BI).mkdir(exist_ok=True)
    for name in names:
        if name in made:
            (work / name).replace(out / name)
        else:
            (out / name).unlink(missing_ok=True)
