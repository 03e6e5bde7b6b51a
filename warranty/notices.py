"""What a run has to tell its reader besides numbers."""

import logging
from dataclasses import dataclass
from typing import Literal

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
