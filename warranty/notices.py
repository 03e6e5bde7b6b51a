"""What a run has to tell its reader besides numbers."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from warranty.words import listing

Level = Literal["warning", "note"]

# Told of each stage as it starts.
progress = logging.getLogger("warranty.progress")


@dataclass(frozen=True)
class Notice:
    """A warning casts doubt on a result and heads the report; a note records an assumption."""

    level: Level
    topic: str  # A stable snake_case key to filter by.
    message: str  # Whole sentences, which do not repeat the product or component.
    product: str | None = None
    component: str | None = None


def unused_setting(
    keys: Sequence[str], why: str, component: str | None = None, level: Level = "warning"
) -> Notice:
    """Say that settings were accepted and then had no effect."""
    names = listing(keys, len(keys))
    subject = f"The setting {names} has" if len(keys) == 1 else f"The settings {names} have"
    return Notice(level, "unused_setting", f"{subject} no effect: {why}.", component=component)
