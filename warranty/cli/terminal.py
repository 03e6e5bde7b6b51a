"""Print for people: messages, tables and progress. Users' text cannot steer the terminal."""

import logging
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import TextIOWrapper
from typing import Any

from warranty.notices import progress
from warranty.words import printable


def use_utf8_in_pipes() -> None:
    """Make what is piped in or out UTF-8, whatever the console's code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="replace")
    if isinstance(sys.stdin, TextIOWrapper) and not sys.stdin.isatty():
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="replace")


def say(text: str, error: bool = False) -> None:
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    print(printable(text).encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def say_table(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Print aligned columns, numbers to the right. No cell is cut short."""
    texts = [
        [" ".join(str("" if cell is None else cell).split()) for cell in row]
        for row in (headings, *rows)
    ]
    columns = list(zip(*texts, strict=True))
    widths = [max(map(len, column)) for column in columns]
    is_text = [
        any(re.search(r"[^\d.,%e+\-\N{EN DASH}*]", cell) for cell in column[1:])
        for column in columns
    ]
    texts.insert(1, ["-" * width for width in widths])
    for row in texts:
        cells = zip(row, widths, is_text, strict=True)
        say(
            "  ".join(
                cell.ljust(width) if left else cell.rjust(width) for cell, width, left in cells
            ).rstrip()
        )


@contextmanager
def showing_progress(first: str) -> Iterator[None]:
    """Show the current stage beside a spinner, if someone is watching."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status(first) as status:

        class Spinner(logging.Handler):
            def emit(self, record: logging.LogRecord) -> None:
                status.update(Text(printable(record.getMessage())))

        progress.addHandler(handler := Spinner())
        progress.setLevel(logging.INFO)
        progress.propagate = False
        try:
            yield
        finally:
            progress.removeHandler(handler)
