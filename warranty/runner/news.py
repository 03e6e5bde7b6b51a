"""A run's alerts and warnings, each under a key that stays the same from night to night."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Literal

from warranty.report.summary import URGENT_TOPICS
from warranty.runner.feed import Feed, loss_warning
from warranty.runner.journal import Span
from warranty.warehouse.connection import Connection, fetch_rows


@dataclass(frozen=True)
class News:
    occasion: Literal["alerts", "warnings"]
    key: str  # Without the figures in its text, which move a little every night.
    text: str
    # A warning is forgotten when it clears, and told again if it returns. But one that rests on a
    # statistical test comes and goes near its threshold, so it is told only once.
    is_told_once: bool = False
    size: float = 0  # A warning is news again when this grows.
    # An alert's first and last periods. It is no news if it overlaps one that was ever told.
    span: Span | None = None


def gather_news(connection: Connection, feed: Feed, alerts: list[dict[str, Any]]) -> list[News]:
    """Return all that the run has to tell, whether it is new or not, the most pressing first."""
    losses = [
        News(
            "warnings",
            _key("vanished", loss.file, loss.counted),
            loss_warning(loss),
            size=loss.amount,
        )
        for loss in feed.open_losses
    ]
    return [
        *losses,
        *_warnings(connection),
        *[_alert(each) for each in alerts if not each["is_known"]],
    ]


def publishing_news(warnings: list[str]) -> list[News]:
    return [News("warnings", _key("publishing", text), text) for text in warnings]


def _warnings(connection: Connection) -> list[News]:
    files = [file for (file,) in connection.execute("select file from raw.files").fetchall()]
    query = """from marts.notices where level = 'warning' and topic != 'vanished_rows'
        order by product nulls first, component nulls first, topic, message"""
    warnings = fetch_rows(connection, query)
    warnings.sort(key=lambda row: row["topic"] not in URGENT_TOPICS)
    by_key = defaultdict(list)
    for row in warnings:
        place = _place_of(row["message"], files)
        by_key[_key(row["topic"], row["product"], row["component"], place)].append(row)
    return [_warning(key, rows) for key, rows in by_key.items()]


def _place_of(message: str, files: list[str]) -> list[str]:
    """Return the first file and column that a message names. Exports differ in digits alone."""
    file = min((file for file in files if file in message), key=message.index, default="")
    return [re.sub(r"\d+", "", file), *re.findall(r'column "(.*?)"', message)[:1]]


def _warning(key: str, rows: list[dict[str, Any]]) -> News:
    """Warnings that nothing tells apart are one piece of news, which grows when they multiply."""
    product, component = rows[0]["product"], rows[0]["component"]
    text = _prefixed(" ".join(row["message"] for row in rows), product, component)
    return News("warnings", key, text, is_told_once=component is not None, size=len(rows))


def _alert(alert: dict[str, Any]) -> News:
    # One that was marked as known, and has come back, is news again.
    key = _key("alert", alert["product"], alert["component"], alert["kind"], alert["note"])
    text = _prefixed(alert["description"], alert["product"], alert["component"])
    return News("alerts", key, text, span=(alert["first_period"], alert["final_period"]))


def _prefixed(text: str, *names: str | None) -> str:
    return "".join(f"{name}: " for name in names if name not in (None, "default")) + text


def _key(*parts: Any) -> str:
    return json.dumps(parts, default=str, ensure_ascii=False)
