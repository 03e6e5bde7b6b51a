"""Decide what a run's outcome has to say that has not been said, and write the messages."""

from collections.abc import Collection
from datetime import datetime
from pathlib import Path
from textwrap import shorten

from warranty.runner.journal import VERBS, Attempt, Journal, Message, Span
from warranty.runner.news import News
from warranty.runner.stages import RunResult
from warranty.words import moment

_MOST_LINES, _LONGEST_LINE = 8, 400
# An address that is gone for good must not bring a flood when it is mended.
_MOST_WAITING = 30
_FAILURE, _ONCE = "failure:", "once:"


def queue_failure(journal: Journal, on: Collection[str], folder: Path, attempt: Attempt) -> None:
    """Queue a message, unless this cause has been told since the last run that succeeded."""
    # Counts and row numbers move while the cause stays.
    words = [word for word in attempt.cause.split() if any(map(str.isalpha, word))]
    key = _FAILURE + " ".join(words)
    is_due = "always" in on or ("failure" in on and key not in journal.told)
    if not is_due:
        return
    journal.told[key] = 0
    verb = VERBS[attempt.outcome]
    # A refusal's last line says what to do, so it is never among those left out.
    causes = attempt.cause.splitlines()
    lines = [
        f"The run of {moment(attempt.started_at)} {verb}.",
        *_few(causes[:-1]),
        *_few(causes[-1:]),
    ]
    if last := journal.published:
        lines.append(
            f"The results are still those of run {last.run_id}, of {moment(last.started_at)}."
        )
    lines.append(f"Project: {folder}")
    _queue(
        journal,
        Message(kind="failure", title=f"{folder.name}: the run {verb}", body="\n".join(lines)),
    )


def queue_news(
    journal: Journal, on: Collection[str], folder: Path, result: RunResult, started_at: datetime
) -> None:
    """Queue a message of new warnings and one of new alerts; under `always`, at least one."""
    before = journal.model_copy(deep=True)
    journal.told = {key: size for key, size in before.told.items() if key.startswith(_ONCE)}
    footer = [f"Run {result.run_id}, of {moment(started_at)}. Report: {result.report}"]
    has_spoken = False
    for occasion in ("warnings", "alerts"):
        if occasion not in on and "always" not in on:
            continue
        news = [each for each in result._news if each.occasion == occasion]
        for each in news:
            _remember(journal, each)
        if texts := [each.text for each in news if not _was_told(before, each)]:
            noun = occasion if len(texts) > 1 else occasion.removesuffix("s")
            title = f"{folder.name}: {len(texts):,} new {noun}"
            _queue(
                journal, Message(kind="warning", title=title, body="\n".join(_few(texts) + footer))
            )
            has_spoken = True
    if "always" in on and not has_spoken:
        summary = result._summary
        lines = _few(
            [*summary.urgent, *(f"{each.product}: {each.headline}" for each in summary.answers)]
        )
        title = f"{folder.name}: nothing new"
        _queue(journal, Message(kind="success", title=title, body="\n".join(lines + footer)))


def _was_told(journal: Journal, news: News) -> bool:
    if news.span is None:
        return news.size <= journal.told.get(_key(news), -1)
    return any(_overlap(news.span, told) for told in journal.told_alerts.get(news.key, ()))


def _remember(journal: Journal, news: News) -> None:
    if news.span is None:
        journal.told[_key(news)] = news.size
        return
    # The spans that it overlaps become one, so that the list stays short.
    spans = [news.span, *journal.told_alerts.get(news.key, ())]
    firsts, lasts = zip(*(span for span in spans if _overlap(span, news.span)), strict=True)
    apart = [span for span in spans if not _overlap(span, news.span)]
    journal.told_alerts[news.key] = [*apart, (min(firsts), max(lasts))]


def _overlap(one: Span, other: Span) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]


def _key(news: News) -> str:
    return _ONCE + news.key if news.is_told_once else news.key


def _queue(journal: Journal, message: Message) -> None:
    journal.outbox = [*journal.outbox, message][-_MOST_WAITING:]


def _few(lines: list[str]) -> list[str]:
    shown = [shorten(line, _LONGEST_LINE, placeholder=" ...") for line in lines[:_MOST_LINES]]
    if len(lines) > _MOST_LINES:
        shown.append(f"... and {len(lines) - _MOST_LINES:,} more.")
    return shown
