"""The text of a new `warranty.toml`."""

import json
import re
import textwrap
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

_WIDTH = 98
# The tables of every new project, in order. One with nothing set is written as a comment.
_TABLES = {
    "analysis": """\
unit = "month"        # Of every age: day, week, month or year. Any label if no input has dates.
# warranty = 24       # Set this: nobody reports a failure after the warranty ends.
# grace = 3           # Time on the shelf, where no file has sale dates.
# as_of = 2026-06-30  # The last day that the claims cover. Default: the latest in them.
# horizons = [12, 24] # The ages to report. Default: the warranty.""",
    "inputs": "# A path or a glob each, from this folder.",
    "columns.claims": '# Our name = your header, where they differ. "" leaves a column out.',
    "constants.claims": '# component = "whole unit"  # One value for a column that the file lacks.',
    "only.claims": '# status = ["paid", "open"]  # Read only the rows with these values.',
    "formats": """\
# Only needed where a file can be read two ways.
# day_first = true    # 05/03/2024 is the 5th of March.
# decimal = ","       # 1.234 is one thousand two hundred and thirty-four.""",
    "costs": "# The report's `currency`, and the `rates` of others in it.",
    "forecast": """\
periods = 12          # Steps ahead.
future_units = 0      # Units entering service in each step, or a list of them.
# cost = 150          # Of a claim, where the claims have none.""",
    "quality": """\
max_shrink = 0.05     # Refuse a run that has lost over 5% of the last run's claims or units.
max_components = 5000 # Refuse more, as a column of free text would give.
# stale_after = 14    # Warn after this many days without a new claim.""",
    "notify": '# urls = ["env:WARRANTY_NOTIFY"]  # Where to tell of failures, alerts and warnings.',
}
# These stand open for a key to be uncommented.
_ALWAYS_OPEN = ("analysis", "formats", "forecast", "quality")


@dataclass(frozen=True)
class Setting:
    table: str
    key: str
    value: Any
    reason: str = ""
    is_active: bool = True  # Otherwise it is written as a comment, for the user to decide.

    @classmethod
    def of_line(cls, line: str, reason: str, is_active: bool = True) -> "Setting":
        """Read a line of TOML with a dotted key."""
        keys: list[str] = []
        value: Any = tomllib.loads(line)
        while isinstance(value, dict) and len(value) == 1:
            ((key, value),) = value.items()
            keys.append(key)
        return cls(".".join(keys[:-1]), keys[-1], value, reason, is_active)

    def told(self) -> str:
        verb = "Wrote" if self.is_active else "Suggested, as a comment:"
        return f"{verb} {self} under [{self.table}]. {self.reason}"

    def __str__(self) -> str:
        return f"{_as_key(self.key)} = {_as_value(self.value)}"


def as_document(settings: Sequence[Setting]) -> dict[str, Any]:
    """Return settings as the nested tables that reading them would give."""
    document: dict[str, Any] = {}
    for setting in settings:
        table = document
        for name in setting.table.split("."):
            table = table.setdefault(name, {})
        table[setting.key] = setting.value
    return document


def as_text(settings: Sequence[Setting], remarks: Mapping[str, list[str]]) -> str:
    """Return the file, with these settings in it, and remarks at the end of some tables."""
    kinds = [table.partition(".")[0] for table in _TABLES]
    tables = dict.fromkeys([*(setting.table for setting in settings), *remarks, *_TABLES])
    blocks = []
    for table in sorted(tables, key=lambda table: kinds.index(table.partition(".")[0])):
        own = [setting for setting in settings if setting.table == table]
        is_open = own or table in remarks or table in _ALWAYS_OPEN
        lines = [f"[{table}]" if is_open else f"# [{table}]"]
        if table in _TABLES:
            lines.append(_TABLES[table])
        for setting in own:
            lines += _as_comment(setting.reason)
            lines.append(str(setting) if setting.is_active else f"# {setting}")
        for remark in remarks.get(table, ()):
            lines += _as_comment(remark)
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks) + "\n"


def _as_comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"# {line}" for line in textwrap.wrap(printable, _WIDTH)]


def _as_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _as_value(key)


def _as_value(value: Any) -> str:
    if value is ...:  # For the user to fill in.
        return "..."
    if isinstance(value, dict):
        pairs = ", ".join(f"{_as_key(key)} = {_as_value(each)}" for key, each in value.items())
        return f"{{ {pairs} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
