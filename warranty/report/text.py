"""The summary as plain text and as Markdown."""

import re
from collections.abc import Iterator
from pathlib import Path

from warranty.report.summary import Summary

_SHOWN = 5


def as_text(summary: Summary) -> str:
    return "\n".join(
        f"\n{heading}\n" + "\n".join(f"  {line}" for line in lines)
        for heading, lines in _sections(summary)
    )


def as_markdown(summary: Summary, report: Path) -> str:
    def plain(text: str) -> str:
        return (
            re.sub(r"([\\`*_\[\]|#~$])", r"\\\1", " ".join(text.split()))
            .replace("&", "&amp;")
            .replace("<", "&lt;")
        )

    parts = [f"# {plain(summary.title)}: run {summary.run_id}"]
    for heading, lines in _sections(summary):
        parts += [f"## {plain(heading)}", "\n".join(f"- {plain(line)}" for line in lines)]
    return "\n\n".join([*parts, f"Report: {plain(str(report))}"])


def _sections(summary: Summary) -> Iterator[tuple[str, list[str]]]:
    def labelled(label: str, texts: list[str]) -> list[str]:
        shown = texts[:_SHOWN]
        if len(texts) > _SHOWN:
            shown.append(f"... and {len(texts) - _SHOWN} more in the report.")
        return [f"{label}: {text}" for text in shown]

    if summary.urgent:
        yield "Check the data first", labelled("Warning", summary.urgent)
    for answer in summary.answers:
        lines = [
            f"{answer.headline} {answer.certainty}".strip(),
            *answer.findings,
            *labelled("Alert", answer.alerts),
            *labelled("Doubt", answer.doubts),
        ]
        yield summary.title if answer.product == "default" else answer.product, lines
    if doubts := labelled("Doubt", summary.doubts) + summary.remarks:
        yield "The project", doubts
