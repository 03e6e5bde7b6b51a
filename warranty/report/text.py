"""The summary as plain text and as Markdown."""

import re
from collections.abc import Iterator
from pathlib import Path

from warranty.report.summary import UNNAMED, Summary

_SHOWN = 5


def as_text(summary: Summary) -> str:
    return "\n".join(
        f"\n{heading}\n" + "\n".join(f"  {line}" for line in lines)
        for heading, lines in sections(summary)
    )


def as_markdown(summary: Summary, report: Path) -> str:
    def plain(text: str) -> str:
        return (
            re.sub(r"([\\`*_\[\]|#~$])", r"\\\1", " ".join(text.split()))
            .replace("&", "&amp;")
            .replace("<", "&lt;")
        )

    parts = [f"# {plain(summary.title)}: run {summary.run_id}"]
    for heading, lines in sections(summary):
        parts += [f"## {plain(heading)}", "\n".join(f"- {plain(line)}" for line in lines)]
    return "\n\n".join([*parts, f"Report: {plain(str(report))}"])


def sections(summary: Summary) -> Iterator[tuple[str, list[str]]]:
    """Yield each heading with its lines."""
    if summary.urgent:
        yield "Check the data first", _labelled("Warning", summary.urgent)
    if summary.overall:
        yield "All products", summary.overall
    for answer in summary.answers:
        lines = [
            f"{answer.headline} {answer.certainty}".strip(),
            *answer.outlook,
            *answer.moves,
            *_labelled("Alert", answer.alerts),
            *answer.findings,
            *_labelled("Doubt", answer.doubts),
        ]
        yield summary.title if answer.product == UNNAMED else answer.product, lines
    if summary.changes:
        yield "Since the last run", _first_few(summary.changes)
    elif summary.run_id > 1 and not summary.reserve_moves:
        yield "Since the last run", ["Nothing has changed."]
    if doubts := _labelled("Doubt", summary.doubts) + summary.remarks:
        yield "The project", doubts


def _labelled(label: str, texts: list[str]) -> list[str]:
    return [f"{label}: {text}" for text in _first_few(texts)]


def _first_few(texts: list[str]) -> list[str]:
    if len(texts) <= _SHOWN:
        return texts
    return [*texts[:_SHOWN], f"... and {len(texts) - _SHOWN:,} more in the report."]
