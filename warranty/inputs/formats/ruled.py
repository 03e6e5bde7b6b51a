"""Cut up the tables that SAP, psql, mysql and sqlcmd draw for the eye, with ruled lines."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

_RULE_CHARACTERS = "-=+|:,; \t\n"
_ROW_COUNT = re.compile(r"\s*(?:\(\d+ \w+(?: \w+)?\)|\d+ rows? (?:in set|selected)\b.*)\s*")
_SUBTOTAL = re.compile(r"\|\s*\*+[ |]")  # SAP's mark, at the start of a line.
_CONTINUED = re.compile(r"\+(?:\||$)")  # psql's mark, at the end of a cell of several lines.


@dataclass(frozen=True)
class Ruling:
    """How to cut a line into cells; None for a line that is no part of the table."""

    cut: Callable[[str], list[str] | None]
    description: str
    continues_cells: bool = False
    framed_width: int = 0  # Of a list with a bar at each end of a line.


def is_rule(line: str) -> bool:
    return ("---" in line or "===" in line) and not line.strip(_RULE_CHARACTERS)


def is_decoration(line: str) -> bool:
    """Say whether a line is a rule, or a footer such as "(12 rows affected)"."""
    return is_rule(line) or bool(_ROW_COUNT.fullmatch(line))


def rulings(top: Sequence[str]) -> Iterator[tuple[int, Ruling]]:
    """Yield each line above a rule that could be a header, by position, and how to cut it."""
    for position, (line, below) in enumerate(pairwise(top)):
        if not is_rule(below) or is_rule(line):
            continue
        if "|" in line and '"' not in line:
            is_psql = not line.startswith("|") and "-+-" in below
            is_framed = line.startswith("|") and line.rstrip().endswith("|")
            width = len(line.rstrip()) if is_framed else 0
            yield position, Ruling(_between_bars(line), "a list ruled with bars", is_psql, width)
        elif re.fullmatch(r" *-+(?: +-+)+\s*", below):
            yield position, Ruling(_under_dashes(below), "columns of fixed width")


def ruled_rows(
    lines: Iterable[str], first: int, ruling: Ruling, skipped: set[int]
) -> Iterator[tuple[int, list[str]]]:
    """Yield the table's rows with their line numbers. Titles and subtotals go to `skipped`."""
    is_continued = False
    held: list[tuple[int, list[str]]] = []  # The last row, which the next line may continue.
    for number, line in _whole_lines(enumerate(lines, first), ruling.framed_width):
        if not line.strip() or is_decoration(line):
            continue
        if (cells := ruling.cut(line)) is None or _SUBTOTAL.match(line):
            skipped.add(number)
            continue
        if is_continued and not all(cells):
            start, above = held.pop()
            joined = zip(above, cells, strict=False)
            held = [(start, [f"{a.removesuffix('+').strip()} {b}".strip() for a, b in joined])]
        else:
            yield from held
            held = [(number, cells)]
        is_continued = ruling.continues_cells and bool(_CONTINUED.search(line))
    yield from held


def _whole_lines(lines: Iterable[tuple[int, str]], width: int) -> Iterator[tuple[int, str]]:
    """Join the pieces of a framed line that a line end in a text has broken."""
    start, whole = 0, ""
    for number, line in lines:
        line = line.strip("\n\f")
        is_broken = whole.startswith("|") and len(whole) < width and not whole.endswith("|")
        if is_broken and len(whole) + len(line) <= width:
            whole += f" {line}"
            continue
        yield start, whole
        start, whole = number, line
    yield start, whole


def _between_bars(header: str) -> Callable[[str], list[str] | None]:
    bars = [position for position, character in enumerate(header) if character == "|"]
    is_framed = header.lstrip().startswith("|")

    def cut(line: str) -> list[str] | None:
        if "|" not in line or (is_framed and not line.lstrip().startswith("|")):
            return None
        cells = line.split("|")
        # A bar may also stand in a text; the ones under the header's are the borders.
        if len(cells) > len(bars) + 1 and all(line[bar : bar + 1] == "|" for bar in bars):
            cells = [line[left + 1 : right] for left, right in pairwise([-1, *bars, len(line)])]
        return [cell.strip() for cell in cells]

    return cut


def _under_dashes(rule: str) -> Callable[[str], list[str] | None]:
    starts = [0, *(run.end() for run in re.finditer(r"- +(?=-)", rule))]

    def cut(line: str) -> list[str]:
        return [line[start:end].strip() for start, end in pairwise([*starts, len(line)])]

    return cut
