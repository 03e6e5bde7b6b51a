"""A run holds its output folder, and builds everything in a folder of its own there."""

import os
import platform
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from warranty.errors import Busy, RefusedInput, located

WAREHOUSE, REPORT, BI = "warranty.duckdb", "report.html", "bi"
MANIFEST = f"{BI}/run.json"
WORK, LOCK, JOURNAL = ".work", ".lock", ".journal.json"
_HOLDER = "holder.txt"
# Long enough for `is_held`, in another process, to let go of the lock.
_LOCK_WAIT_SECONDS = 0.5


@contextmanager
def holding(out: Path) -> Iterator[None]:
    """Keep other runs out of the output folder. The lock dies with the process."""
    out.mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / LOCK, thread_local=False)
    try:
        lock.acquire(timeout=_LOCK_WAIT_SECONDS)
    except Timeout:
        raise Busy(f"{out} is held by another run: {_holder(out)}.") from None
    try:
        yield
    finally:
        lock.release()


def is_held(out: Path) -> bool:
    try:
        with FileLock(out / LOCK, timeout=0):
            return False
    except Timeout:
        return True
    except PermissionError:  # One who may only look cannot try the lock.
        return (out / WORK).exists()


@contextmanager
def workspace(out: Path, started_at: datetime) -> Iterator[Path]:
    """Yield an empty folder within the output folder, which the caller holds."""
    if "?" in str(out):
        cause = (
            'DuckDB cannot write in a folder with "?" in its path. Rename the folder, or give'
            " another with --out"
        )
        raise RefusedInput(located(cause, str(out)))
    work = out / WORK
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


def _holder(out: Path) -> str:
    try:
        holder = (out / WORK / _HOLDER).read_text(encoding="utf-8")
    except OSError:
        holder = ""
    return holder or "one that is just starting or ending"
