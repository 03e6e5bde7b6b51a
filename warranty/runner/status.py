"""How a project's nightly run stands, from its journal. It opens no input and no warehouse."""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from warranty.errors import RefusedInput
from warranty.runner.feed import stale_warning
from warranty.runner.journal import KILLED, VERBS, Attempt, Journal, Published
from warranty.settings.load import FILE_NAME, load_project, project_folder
from warranty.settings.project import out_folder
from warranty.warehouse.workspace import MANIFEST, WAREHOUSE, is_held
from warranty.words import moment

_HOUR = timedelta(hours=1)


@dataclass
class Status:
    facts: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def read_status(
    project: Path, chosen_out: Path | None, now: datetime, max_age: float | None
) -> Status:
    """`max_age` is the hours after which the last results are too old."""
    folder = project_folder(project)
    out = out_folder(folder, chosen_out)
    if not out.exists() and not (folder / FILE_NAME).exists():
        load_project(folder)  # Refuses it, in the words of every other command.
    journal, status = Journal.read(out), Status()
    published = journal.published or _from_manifest(out)
    if journal.attempt:
        _add_attempt(status, journal.attempt, out, now)
    elif published:
        _add_attempt(
            status, Attempt(started_at=published.started_at, outcome="succeeded"), out, now
        )
    if published is None:
        status.problems.append(f"No run has published results in {out}.")
    else:
        _add_results(status, published, out, now, max_age)
        _add_feed(status, published, folder, now)
    if journal.outbox:
        status.problems.append(
            f"Messages wait to be delivered: {len(journal.outbox)}. `warranty notify` says why."
        )
    return status


def _add_attempt(status: Status, attempt: Attempt, out: Path, now: datetime) -> None:
    when = f"{moment(attempt.started_at)}, {_ago(now - attempt.started_at)}"
    if attempt.outcome == "running" and is_held(out):
        status.facts.append(f"Last run: {when}. It is still running.")
    elif attempt.outcome == "running":
        status.facts.append(f"Last run: {when}. It failed.")
        status.problems.append(KILLED)
    else:
        status.facts.append(f"Last run: {when}. It {VERBS[attempt.outcome]}.")
        if attempt.outcome != "succeeded":
            status.problems.append(attempt.cause)


def _add_results(
    status: Status, published: Published, out: Path, now: datetime, max_age: float | None
) -> None:
    age = now - published.started_at
    status.facts.append(f"Results: run {published.run_id}, of {moment(published.started_at)}.")
    in_folder = _from_manifest(out)
    if in_folder and not is_held(out) and in_folder.started_at > published.started_at:
        status.facts.append(f"Run {in_folder.run_id}, with --as-of, has replaced them since.")
    if max_age is not None and age / _HOUR > max_age:
        status.problems.append(f"The last run that succeeded started {_ago(age)}.")
    if not (out / WAREHOUSE).exists():
        status.problems.append(f"{out / WAREHOUSE} is missing.")


def _add_feed(status: Status, published: Published, folder: Path, now: datetime) -> None:
    today = now.date()
    if newest := published.newest_claim:
        status.facts.append(
            f"Newest claim: {newest}, {_counted((today - newest).days, 'day')} old."
        )
    if published.last_arrival and published.last_arrival != newest:
        status.facts.append(f"New claims last came on {published.last_arrival}.")
    status.problems += published.losses
    stale_after = published.stale_after
    with suppress(RefusedInput):  # The next run will say what is wrong with the settings.
        stale_after = load_project(folder).settings.quality.stale_after or stale_after
    if warning := stale_warning(published.last_arrival, today, stale_after):
        status.problems.append(warning)


def _from_manifest(out: Path) -> Published | None:
    """Return what is known of results that have no journal, as those of release 1."""
    try:
        return Published.model_validate(json.loads((out / MANIFEST).read_bytes()))
    except (OSError, ValueError):
        return None


def _ago(age: timedelta) -> str:
    if age.days >= 2:
        return f"{age.days:,} days ago"
    if age >= _HOUR:
        return f"{_counted(age // _HOUR, 'hour')} ago"
    return f"{_counted(age // timedelta(minutes=1), 'minute')} ago"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
