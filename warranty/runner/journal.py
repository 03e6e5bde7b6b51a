"""What is remembered from run to run outside the warehouse, which a failed run leaves alone."""

from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field

from warranty.warehouse.workspace import JOURNAL

RunOutcome = Literal["running", "succeeded", "refused", "failed", "stopped"]
Span = tuple[int, int]  # A first and a last period, as numbers or as days.
# The cause, for a run that the journal shows as running and no process is.
KILLED = "It ended without a word: it was killed, or the machine went down."
VERBS = {
    "succeeded": "succeeded",
    "refused": "was refused",
    "failed": "failed",
    "stopped": "was stopped",
}


class Attempt(BaseModel):
    started_at: datetime
    outcome: RunOutcome
    cause: str = ""


class Published(BaseModel):
    """The last run that succeeded."""

    run_id: int
    started_at: datetime
    newest_claim: date | None = None
    last_arrival: date | None = None
    stale_after: int | None = None
    losses: list[str] = Field(default_factory=list)


class Message(BaseModel):
    kind: Literal["failure", "warning", "info", "success"]  # As Apprise names them.
    title: str
    body: str
    # A short digest of each address that has it. The addresses themselves hold passwords.
    delivered_to: list[str] = Field(default_factory=list)


class Journal(BaseModel):
    attempt: Attempt | None = None
    published: Published | None = None
    # What messages have been written for, by key: each failure and warning with its size, and
    # the spans of the alerts.
    told: dict[str, float] = Field(default_factory=dict)
    told_alerts: dict[str, list[Span]] = Field(default_factory=dict)
    outbox: list[Message] = Field(default_factory=list)

    @classmethod
    def read(cls, out: Path) -> "Journal":
        """Return the folder's journal; an empty one if it has none, or a damaged one."""
        try:
            return cls.model_validate_json((out / JOURNAL).read_bytes())
        except (OSError, ValueError):
            return cls()

    def save(self, out: Path) -> None:
        """Write it if the disk allows. A full disk must not keep its own message from going out."""
        draft = out / f"{JOURNAL}.new"
        with suppress(OSError):
            draft.write_text(self.model_dump_json(indent=2), encoding="utf-8")
            draft.replace(out / JOURNAL)
