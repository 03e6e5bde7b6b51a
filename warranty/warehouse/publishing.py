"""Replace a run's files all together, or not at all.

Each new file is first put beside its target, so on the same disk, and the old one gets a second
name. What remains is a rename for each, which needs no space and can be undone.
"""

import json
import os
import shutil
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from os.path import lexists
from pathlib import Path

from warranty.notices import progress
from warranty.warehouse.workspace import WAREHOUSE

# The seconds between tries, while another program has one of the files open.
RETRY_DELAYS = (1, 2, 4, 8, 15)
# Lists the replacements while they are under way, for the run after a kill.
_PLAN = ".publishing.json"


@dataclass(frozen=True)
class _Replacement:
    target: Path
    is_removal: bool  # The run made no such file.

    @property
    def new(self) -> Path:
        return self.target.with_name(f".{self.target.name}.new")

    @property
    def old(self) -> Path:
        return self.target.with_name(f".{self.target.name}.old")

    @property
    def is_done(self) -> bool:
        return not lexists(self.target if self.is_removal else self.new)

    def bring(self, source: Path, model: Path) -> None:
        """Put the new file beside the target, with the mode and owner of `model`, if it exists."""
        self.target.parent.mkdir(exist_ok=True)
        shutil.move(source, self.new)
        if self.new.is_symlink():
            return
        with self.new.open("rb+") as file:
            os.fsync(file.fileno())
        if model.is_file():
            _copy_access(model, self.new)

    def keep_old(self) -> None:
        if lexists(self.target) and not lexists(self.old):
            _duplicate(self.target, self.old)

    def do(self) -> None:
        if self.is_removal:
            self.target.unlink(missing_ok=True)
        else:
            self.new.replace(self.target)

    def undo(self) -> None:
        if not self.is_removal:
            _duplicate(self.target, self.new)
        if lexists(self.old):
            self.old.replace(self.target)
        else:
            self.target.unlink(missing_ok=True)

    def tidy(self) -> None:
        for path in (self.new, self.old):
            with suppress(OSError):
                path.unlink()


def move_into_place(work: Path, out: Path, names: Iterable[str]) -> None:
    """Replace each named file in `out` by the one in `work`, or remove it if there is none.

    Raises:
        OSError: If a file cannot be replaced. All are then as they were.
    """
    replacements = [_Replacement(out / name, not lexists(work / name)) for name in names]
    try:
        for each in replacements:
            each.tidy()
            if not each.is_removal:
                # A warehouse that is published in a folder of its own is the warehouse still.
                model = out / WAREHOUSE if each.target.name == WAREHOUSE else each.target
                each.bring(work / each.target.relative_to(out), model)
        _replace_patiently(out, replacements)
    finally:
        if not (out / _PLAN).exists():
            for each in replacements:
                each.tidy()


def finish_publishing(out: Path) -> None:
    """Complete the replacements of a run that was killed among them, or undo them."""
    plan = out / _PLAN
    if not plan.exists():
        return
    listed = json.loads(plan.read_text(encoding="utf-8"))
    replacements = [_Replacement(out / name, is_removal) for name, is_removal in listed]
    # The others follow the warehouse, in which a user may have worked since.
    if any(each.is_done for each in replacements if each.target == out / WAREHOUSE):
        for each in replacements:
            if not each.is_done:
                each.do()
    else:
        _undo(replacements)
    plan.unlink()
    for each in replacements:
        each.tidy()


def _replace_patiently(out: Path, replacements: list[_Replacement]) -> None:
    for delay in (*RETRY_DELAYS, None):
        failure = _replace_all(out, replacements)
        if failure is None:
            return
        stuck, error = failure
        if delay is None:
            raise OSError(
                f"{stuck.target} cannot be replaced ({error.strerror}). Close any program that has"
                " it open, and run again. The last results stay as they were."
            ) from error
        progress.info(f"Waiting for {stuck.target.name}, which cannot be replaced yet")
        time.sleep(delay)
        # With that file first, a try that fails on it again disturbs no other.
        replacements = [stuck, *(each for each in replacements if each is not stuck)]


def _replace_all(
    out: Path, replacements: Sequence[_Replacement]
) -> tuple[_Replacement, OSError] | None:
    """Make every replacement; or none, and return the one that failed."""
    for each in replacements:
        try:
            each.keep_old()
        except OSError as error:
            return each, error
    listed = [(str(each.target.relative_to(out)), each.is_removal) for each in replacements]
    draft = out / f"{_PLAN}.new"
    draft.write_text(json.dumps(listed), encoding="utf-8")
    draft.replace(out / _PLAN)
    try:
        for each in replacements:
            each.do()
    except BaseException as error:  # A signal, too.
        _undo(replacements)
        (out / _PLAN).unlink()
        if isinstance(error, OSError):
            return each, error
        raise
    (out / _PLAN).unlink()
    return None


def _undo(replacements: Sequence[_Replacement]) -> None:
    for each in reversed(replacements):
        if each.is_done:
            each.undo()


def _duplicate(source: Path, target: Path) -> None:
    if source.is_symlink():
        target.symlink_to(source.readlink())
        return
    try:
        target.hardlink_to(source)
    except OSError:  # Not every disk has hard links.
        try:
            shutil.copy2(source, target)
        except OSError:
            target.unlink(missing_ok=True)  # Half a copy must never be put back.
            raise


def _copy_access(source: Path, target: Path) -> None:
    """Copy the group, owner and mode, as far as this user and this disk allow."""
    status = source.stat()
    if hasattr(os, "chown"):
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(target, owner, status.st_gid)
    with suppress(OSError):
        shutil.copymode(source, target)
