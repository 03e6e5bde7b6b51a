"""The errors that reach the user as a message, without a traceback."""

from collections.abc import Mapping
from typing import Any


class RefusedInput(ValueError):
    """An input or setting cannot be used. The message says where and why; the exit code is 2."""


def located(cause: str, file: str, row: int | None = None, column: str | None = None) -> str:
    """Return the cause behind its place: `claims.csv, row 7, column "failed": cause`."""
    place = [file]
    if row is not None:
        place.append(f"row {row}")
    if column is not None:
        place.append(f'column "{column}"')
    return f"{', '.join(place)}: {cause}"


def refusal_at(row: Mapping[str, Any], column: str | None, cause: str) -> RefusedInput:
    """Refuse a staged row, which knows its file and number."""
    return RefusedInput(located(cause, row["source_file"], row["source_row"], column))


class Busy(RuntimeError):
    """Another run holds the output folder. The command exits with 1."""
