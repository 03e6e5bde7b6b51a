"""Find an input's files, and tell whether one has changed."""

import glob
import hashlib
import os
import re
import time
from pathlib import Path

from warranty.errors import RefusedInput, located

# A file written this recently could be written again without its times moving on.
_SETTLED_SECONDS = 2


def find_files(folder: Path, name: str, patterns: list[str]) -> dict[str, Path]:
    """Return the files by their names in the project, in order of name."""
    found: set[Path] = set()
    for pattern in patterns:
        matches = [folder / pattern]
        if not matches[0].is_file():
            # An ending matches in any case, as it does on the systems that exports come from.
            any_case = re.sub(
                r"(?<=\.)\w+$",
                lambda m: "".join(f"[{c.lower()}{c.upper()}]" for c in m[0]),
                pattern,
            )
            # pathlib cannot glob an absolute pattern.
            paths = (folder / m for m in glob.glob(any_case, root_dir=folder, recursive=True))  # noqa: PTH207
            matches = [path for path in paths if path.is_file() and not path.name.startswith("~$")]
        if not matches:
            raise RefusedInput(located(f"no such file, named under [inputs] {name}", pattern))
        found.update(matches)
    names = {
        (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix(): path
        for path in found
    }
    return {name.encode(errors="replace").decode(): names[name] for name in sorted(names)}


def stamp_of(path: Path) -> str | None:
    """Return a mark that any write to the file changes, or None if it is too fresh to trust."""
    status = path.stat()
    if time.time() - max(status.st_mtime, status.st_ctime) < _SETTLED_SECONDS or os.name == "nt":
        return None
    return f"{status.st_ino}:{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}"


def sha256_of(path: Path) -> str:
    with path.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
