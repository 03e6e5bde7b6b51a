"""A run's alerts and warnings, each under a key that stays the same from night to night."""

import json
from dataclasses import dataclass
from typing import Any, Literal

from warranty.report.summary import URGENT_TOPICS, describe_alert
from warranty.runner.feed import Feed, loss_warning
from warranty.warehouse.connection import Connection, fetch_rows


@dataclass(frozen=True)
class News:
    occasion: Literal["alerts", "warnings"]
    key: str  # Without the figures in its text, which move a little every night.
    text: str
    # What rests on a statistical test comes and goes near its threshold, so it is told only once.
    # Other news is forgotten when it clears, and told again if it returns.
    is_told_once: bool = False
    size: float = 0  # A loss is news again when it grows.


def gather_news(connection: Connection, feed: Feed) -> list[News]:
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
    return [*losses, *_warnings(connection), *_alerts(connection)]


def publishing_news(warnings: list[str]) -> list[News]:
    return [News("warnings", _key("publishing", text), text) for text in warnings]


def _warnings(connection: Connection) -> list[News]:
    files = [file for (file,) in connection.execute("select file from raw.files").fetchall()]
    query = """from marts.notices where level = 'warning' and topic != 'vanished_rows'
        order by product nulls first, component nulls first, topic, message"""
    warnings = fetch_rows(connection, query)
    warnings.sort(key=lambda row: row["topic"] not in URGENT_TOPICS)
    return [
        News(
            "warnings",
            _key(
                row["topic"],
                row["product"],
                row["component"],
                sorted(file for file in files if file in row["message"]),
            ),
            _prefixed(row["message"], row["product"], row["component"]),
            is_told_once=row["component"] is not None,
        )
        for row in warnings
    ]


def _alerts(connection: Connection) -> list[News]:
    query = """
        select *, row_number() over (
            partition by product, component, kind order by period, period_number
        ) as position
        from marts.alerts order by p_value, product, component, period, period_number"""
    news = []
    for row in fetch_rows(connection, query):
        # A step's date is an estimate, and moves as claims come in. It is the same step still.
        is_of_one_period = row["kind"] in ("cohort", "calendar")
        which = (row["period"], row["period_number"]) if is_of_one_period else row["position"]
        key = _key("alert", row["product"], row["component"], row["kind"], which)
        text = _prefixed(describe_alert(row | {"is_new": False}), row["product"])
        news.append(News("alerts", key, text, is_told_once=is_of_one_period))
    return news


def _prefixed(text: str, *names: str | None) -> str:
    return "".join(f"{name}: " for name in names if name not in (None, "default")) + text


def _key(*parts: Any) -> str:
    return json.dumps(parts, default=str, ensure_ascii=False)
