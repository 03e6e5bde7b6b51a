"""Find an input's files, and tell whether one has changed."""

import glob
import hashlib
import os
import re
import time
from dataclasses import dataclass
from pathlib import Path

from warranty.errors import RefusedInput, located
from warranty.settings.reading import Query, Texts

# A file written this recently could be written again without its times moving on.
_SETTLED_SECONDS = 2
_OFFICE_LOCK = "~$"  # Starts the name of the file that Excel keeps beside an open workbook.


def patterns_of(given: Texts | Query | None) -> list[str]:
    """Return the paths and globs that an entry of `[inputs]` names."""
    if isinstance(given, Query):
        return [given.sql] if given.sql else []
    return [given] if isinstance(given, str) else given or []


def find_files(folder: Path, name: str, patterns: list[str]) -> dict[str, Path]:
    """Return the files by their names in the project, in order of name."""
    found: dict[str, Path] = {}
    for pattern in patterns:
        paths = _matching(folder, pattern)
        if not paths:
            raise RefusedInput(located(f"no such file, named under [inputs] {name}", pattern))
        found |= {_name_in(folder, path): path for path in paths}
    return dict(sorted(found.items()))


def _matching(folder: Path, pattern: str) -> list[Path]:
    if (folder / pattern).is_file():
        return [folder / pattern]
    # An ending matches in any case, as it does on the systems that exports come from.
    any_case = re.sub(r"(?<=\.)\w+$", lambda ending: _in_any_case(ending[0]), pattern)
    # pathlib cannot glob an absolute pattern.
    matches = glob.glob(any_case, root_dir=folder, recursive=True)  # noqa: PTH207
    paths = [folder / match for match in matches]
    return [path for path in paths if path.is_file() and not path.name.startswith(_OFFICE_LOCK)]


def _in_any_case(text: str) -> str:
    return "".join(f"[{letter.lower()}{letter.upper()}]" for letter in text)


def _name_in(folder: Path, path: Path) -> str:
    name = path.relative_to(folder) if path.is_relative_to(folder) else path
    return name.as_posix().encode(errors="replace").decode()  # A name need not be valid Unicode.


@dataclass(frozen=True)
class Version:
    """What a file held at one moment."""

    sha256: str
    stamp: str  # Its size and times, which a write changes.
    is_settled: bool  # Whether it is old enough for that to be sure.

    @property
    def trusted_stamp(self) -> str | None:
        return self.stamp if self.is_settled else None

    def is_still_at(self, path: Path) -> bool:
        """Say whether the file has not been written since."""
        now = version_of(path, self.trusted_stamp, self.sha256)
        return (now.stamp, now.sha256) == (self.stamp, self.sha256)


def version_of(path: Path, known_stamp: str | None, known_sha256: str | None) -> Version:
    """Return a file's version. One that still has the stamp known of it is not hashed again."""
    status = path.stat()
    stamp = f"{status.st_ino}:{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}"
    age = time.time() - max(status.st_mtime, status.st_ctime)
    # On Windows, a copy can keep every one of these times.
    is_settled = age >= _SETTLED_SECONDS and os.name != "nt"
    if known_sha256 and stamp == known_stamp:
        return Version(known_sha256, stamp, is_settled)
    with path.open("rb") as content:
        return Version(hashlib.file_digest(content, "sha256").hexdigest(), stamp, is_settled)
