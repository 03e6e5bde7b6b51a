"""Publish a warehouse although another program holds the old one open for writing.

That program goes on with the old file, but it finds its log by name: `warranty.duckdb.wal`. Whoever
opened a new file of the old name would replay that log onto it. So until the program ends, the new
warehouse lies in a folder of its own, behind a symbolic link, which DuckDB follows to find the log.
"""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from warranty.warehouse.snapshot import log_of
from warranty.warehouse.workspace import WAREHOUSE

# For each file that a writer was left with: a second name for it, and a link to where its log goes.
# The user may delete the first name while the writer still runs.
HELD = ".held"
_OWN_FOLDER = re.compile(r"run-\d+")


@contextmanager
def shutting_out_writers(database: Path) -> Iterator[bool]:
    """Yield whether a program has the database open for writing. If none has, none can start."""
    # Windows lets nobody copy or replace a file that has a writer.
    if sys.platform == "win32" or not database.exists():
        yield False
        return
    import fcntl

    if _is_written_here(database):
        yield True
        return
    with database.open("rb") as file:
        has_writer = False
        try:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)  # As DuckDB's readers do.
        except (BlockingIOError, PermissionError):
            has_writer = True
        yield has_writer


def make_way(work: Path, out: Path, run_id: int, has_writer: bool) -> tuple[list[str], list[str]]:
    """Prepare the warehouse in `work` for publishing.

    Returns:
        The files to replace or remove for it, and what the user must be told.
    """
    published = out / WAREHOUSE
    warnings = _release_finished(out)
    if has_writer:
        kept = _hold(out, run_id)
        warnings.append(
            "Another program has the warehouse open for writing. What it writes from now on goes"
            f" to {kept}, and not to the new warehouse: close it, and copy what you need."
        )
    last = published.resolve()
    names = []
    if _is_in_own_folder(last, out):
        names.append(f"{last.parent.name}/{WAREHOUSE}")
        if not has_writer:
            names.append(f"{last.parent.name}/{log_of(last).name}")
    if not any((out / HELD).glob("*.duckdb")):
        # The log's changes are in the new file, and must not be replayed onto it.
        return [log_of(published).name, WAREHOUSE, *names], warnings
    apart = f"run-{run_id}/{WAREHOUSE}"
    (work / apart).parent.mkdir()
    (work / WAREHOUSE).replace(work / apart)
    (work / WAREHOUSE).symlink_to(apart)
    return [apart, WAREHOUSE, *(name for name in names if name != apart)], warnings


def remove_empty_folders(out: Path) -> None:
    for folder in out.iterdir():
        if folder.name == HELD or _OWN_FOLDER.fullmatch(folder.name):
            with suppress(OSError):
                folder.rmdir()


def _is_in_own_folder(database: Path, out: Path) -> bool:
    return database.parent.parent == out.resolve() and bool(
        _OWN_FOLDER.fullmatch(database.parent.name)
    )


def _is_written_here(database: Path) -> bool:
    """Say whether this process, a notebook perhaps, has it open for writing. No lock shows that."""
    import fcntl

    status = database.stat()
    for entry in Path("/dev/fd").iterdir():
        descriptor = int(entry.name)
        with suppress(OSError):
            access = fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE
            if access != os.O_RDONLY and os.path.samestat(os.fstat(descriptor), status):
                return True
    return False


def _hold(out: Path, run_id: int) -> str:
    """Keep the published file for its writer. Return its name from now on."""
    last, name = (out / WAREHOUSE).resolve(), f"held-before-run-{run_id}.duckdb"
    (out / HELD).mkdir(exist_ok=True)
    for path in (out / name, out / HELD / name):
        if not path.exists():  # As it does if this run's publishing failed once.
            path.hardlink_to(last)
    pointer = log_of(out / HELD / name)
    pointer.unlink(missing_ok=True)
    pointer.symlink_to(os.path.relpath(log_of(last), out.resolve() / HELD))
    return name


def _release_finished(out: Path) -> list[str]:
    """Forget the writers that have ended, and give each log that one left to its own file."""
    warnings = []
    published = out / WAREHOUSE
    for held in sorted((out / HELD).glob("*.duckdb")):
        with shutting_out_writers(held) as has_writer:
            if has_writer:
                continue
        log, kept = log_of(held).resolve(), out / held.name
        if published.exists() and held.samefile(published):
            kept.unlink(missing_ok=True)  # Publishing failed, so it never ceased to be the one.
        elif log.exists():
            if not kept.exists():
                kept.hardlink_to(held)
            log.replace(log_of(kept))
            warnings.append(
                "A program that had the warehouse open for writing ended without closing it. Its"
                f" last changes are in {kept.name}, and not in the new warehouse."
            )
        log_of(held).unlink(missing_ok=True)
        held.unlink()
    return warnings
