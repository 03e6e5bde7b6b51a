"""What a reader is unsure of. A doubt is kept with its file's parse, and warned of in every run."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from warranty.errors import located
from warranty.notices import Notice


@dataclass(frozen=True)
class Doubt:
    topic: str  # The notice's key.
    cause: str  # What was seen and what was done about it, as it follows the file's name.
    remedy: str  # Whole sentences, which name the setting that settles it.
    column: str | None = None  # The user's header.
    row: int | None = None
    # The likeliest answer, as a line of TOML with a dotted key, for `init` to propose.
    setting: str | None = None


def as_toml(value: str | bool | list[str]) -> str:
    """Return a value as it is written in warranty.toml."""
    return json.dumps(value, ensure_ascii=False)


def doubts_as_notices(files: Iterable[Mapping[str, Any]]) -> list[Notice]:
    """Return a warning for each doubt of these rows of `raw.files`, once for all that share it."""
    shared: dict[tuple[str, str, str | None], list[tuple[str, Doubt]]] = defaultdict(list)
    for file in files:
        for stored in file["reading"].get("doubts", ()):
            doubt = Doubt(**stored)
            shared[file["input"], doubt.topic, doubt.column].append((file["file"], doubt))
    notices = []
    for (name, doubt), *others in shared.values():
        message = f"{located(doubt.cause, name, doubt.row, doubt.column)}. {doubt.remedy}"
        if len(others) == 1:
            message += f" The same goes for {others[0][0]}."
        elif others:
            message += f" The same goes for {len(others):,} more files."
        notices.append(Notice("warning", doubt.topic, message))
    return notices
