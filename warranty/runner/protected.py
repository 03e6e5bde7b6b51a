"""Which paths a project's own tools must never write over: its inputs, settings and results."""

import glob
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from warranty.errors import RefusedInput
from warranty.settings.load import FILE_NAME, read_document
from warranty.warehouse.exports import export_names
from warranty.warehouse.workspace import JOURNAL, LOCK, REPORT, WAREHOUSE, WORK
from warranty.warehouse.writers import HELD

_SQL_STRING = re.compile(r"'((?:[^']|'')+)'")
_DATABASE_FILE = re.compile(r"(?:sqlite|duckdb)[\w+]*:///([^?]+)")


def protected_as(path: Path, project: Path, out: Path) -> str | None:
    """Say what a path is, or what a folder holds, if it must not be written."""
    outs = {out, project / "out"}
    # A results folder that the command was not told of shows by its warehouse.
    outs |= {
        folder
        for folder in path.resolve().parents
        if (folder / REPORT).exists() and (folder / WAREHOUSE).exists()
    }
    kinds = {
        "the project's settings": [(project, FILE_NAME)],
        "an input": [(project, pattern) for pattern in _input_patterns(project)],
        "a run's results": [(folder, name) for folder in outs for name in _result_patterns()],
    }
    for what, patterns in kinds.items():
        if any(_is_matched(path, folder, pattern) for folder, pattern in patterns):
            return f"holds {what}" if path.is_dir() else f"is {what}"
    return None


def _result_patterns() -> list[str]:
    warehouses = [f"{WAREHOUSE}*", f"run-*/{WAREHOUSE}*", "held-before-run-*.duckdb*"]
    return [*warehouses, REPORT, *export_names(), JOURNAL, LOCK, f"{WORK}/*", f"{HELD}/*"]


def _input_patterns(project: Path) -> Iterator[str]:
    """Yield the inputs' paths and globs, even from settings that a run would refuse."""
    inputs: Any = {}
    with suppress(RefusedInput):
        inputs = read_document(project / FILE_NAME).get("inputs", {})
    for given in inputs.values() if isinstance(inputs, dict) else ():
        if not isinstance(given, dict):
            yield from map(str, given if isinstance(given, list) else [given])
        elif "sql" in given:
            yield str(given["sql"])
            # Any string in the query may name a file that it reads.
            with suppress(OSError):
                query = (project / str(given["sql"])).read_text(encoding="utf-8", errors="replace")
                yield from (text for text in _SQL_STRING.findall(query) if "." in text)
        else:
            url = str(given.get("url", ""))
            if database := _DATABASE_FILE.match(os.environ.get(url.removeprefix("env:"), url)):
                yield database[1]


def _is_matched(path: Path, folder: Path, pattern: str) -> bool:
    """Say whether the path is, holds or would become one of the files that a pattern names."""
    target = path.resolve()
    named = folder / pattern
    found = [named, *map(folder.joinpath, glob.glob(pattern, root_dir=folder, recursive=True))]  # noqa: PTH207
    for file in filter(Path.exists, found):
        if file.resolve().is_relative_to(target) or (target.exists() and target.samefile(file)):
            return True
    # A file that is not there yet. An input's ending matches in any case.
    parts, wanted = target.parts, named.resolve().parts
    if "**" in wanted:
        start = wanted.index("**")
        parts, wanted = (*parts[:start], parts[-1]), (*wanted[:start], wanted[-1])
    return len(parts) == len(wanted) and all(
        part == glob_part or fnmatch(part.lower(), glob_part.lower())
        for part, glob_part in zip(parts, wanted, strict=True)
    )
