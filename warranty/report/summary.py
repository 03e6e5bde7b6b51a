"""A run's answer: for the report's first screen, the terminal and the Prefect artifact."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from math import isfinite
from typing import Any

from warranty.report import wording
from warranty.report.alerts import describe_alert
from warranty.report.moves import describe_move, reserve_moves
from warranty.report.wording import Row, Terms
from warranty.warehouse.connection import Connection, fetch_rows, run_sql, sql_text
from warranty.words import listing

# The product of a project whose inputs name none.
UNNAMED = "default"
# These put every figure in doubt, so they stand before any.
URGENT_TOPICS = ("vanished_rows", "stale_feed", "new_history")
# Doubts about the data come before doubts about a fit; these topics come last, in this order.
_MINOR = (
    "extrapolated",
    "no_uncertainty",
    "one_opinion",
    "linked_failures",
    "guarded_extrapolation",
    "fixed_shape",
    "poor_fit",
    "better_distribution",
)
_VIEWS = ("macros", "outlook", "headlines", "components")


@dataclass(frozen=True)
class Answer:
    """One product's figures, and the sentences that are made of them."""

    facts: Row
    headline: str
    certainty: str
    outlook: list[str]
    moves: list[str]
    findings: list[str]
    alerts: list[str]
    doubts: list[str]

    @property
    def product(self) -> str:
        return str(self.facts["product"])


@dataclass(frozen=True)
class Summary:
    title: str
    run: Row
    settings: dict[str, Any]
    answers: list[Answer]
    total: Row  # Sums over the products, which have no interval.
    overall: list[str]  # Those in words, where there are several products.
    alerts: list[Row]  # The costliest first, and the known last.
    findings: list[Row]  # The weightiest first.
    urgent: list[str]
    doubts: list[str]  # The others about the whole project.
    reserve_moves: list[Row]
    changes: list[str]  # The others since the run before.
    remarks: list[str] = field(default_factory=list)  # What came up after the report was written.

    @property
    def run_id(self) -> int:
        return int(self.run["run_id"])


def by_product(rows: list[Row]) -> dict[str | None, list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row["product"]].append(row)
    return grouped


def summarise(connection: Connection, title: str) -> Summary:
    run_sql(connection, *(f"report/views/{name}" for name in _VIEWS))
    (run,) = fetch_rows(connection, "from history.runs order by run_id desc limit 1")
    settings = json.loads(run["settings"])
    terms = Terms.of(settings)

    products, findings = _rows(connection, "products"), _rows(connection, "findings")
    alerts = [
        row | {"description": describe_alert(row, terms)} for row in _rows(connection, "alerts")
    ]
    alerts_of, findings_of = by_product(alerts), by_product(findings)
    warnings_of = by_product(
        fetch_rows(connection, "from marts.notices where level = 'warning' order by all")
    )
    moves = reserve_moves(connection)
    moves_of = by_product([move for move in moves if move["component"] is None])
    answers = [
        Answer(
            facts,
            headline=wording.headline(facts, terms),
            certainty=wording.certainty(facts, terms),
            outlook=wording.outlook(facts, terms),
            moves=[describe_move(move, terms) for move in moves_of[facts["product"]]],
            findings=wording.findings(findings_of[facts["product"]]),
            alerts=wording.alerts(alerts_of[facts["product"]]),
            doubts=_doubts(warnings_of[facts["product"]]),
        )
        for facts in products
    ]
    total = _total(products)
    return Summary(
        title,
        run,
        settings,
        answers,
        total,
        overall=wording.overall(total, terms) if len(products) > 1 else [],
        alerts=alerts,
        findings=findings,
        urgent=_doubts([each for each in warnings_of[None] if each["topic"] in URGENT_TOPICS]),
        doubts=_doubts([each for each in warnings_of[None] if each["topic"] not in URGENT_TOPICS]),
        reserve_moves=moves,
        changes=_changes(connection, names_products=len(products) > 1),
    )


def _rows(connection: Connection, name: str) -> list[Row]:
    """Return a query's rows, with None for any figure that is not finite."""
    return [
        {
            column: None if isinstance(value, float) and not isfinite(value) else value
            for column, value in row.items()
        }
        for row in fetch_rows(connection, sql_text(f"report/summary/{name}"))
    ]


def _total(products: list[Row]) -> Row:
    """Add up each figure over the products that have it, and count those."""
    total: Row = {
        "products": len(products),
        "steps_ahead": max((each["steps_ahead"] or 0 for each in products), default=0),
    }
    for figure in ("claims_ahead", "cost_ahead", "reserve", "reserve_sold"):
        known = [each[figure] for each in products if each[figure] is not None]
        total[figure] = sum(known) if known else None
        total[f"products_with_{figure}"] = len(known)
    return total


def _changes(connection: Connection, names_products: bool) -> list[str]:
    return [
        f"{row['product']}: {row['change']}" if row["product"] and names_products else row["change"]
        for row in fetch_rows(connection, sql_text("report/summary/changes"))
    ]


def _doubts(warnings: list[Row]) -> list[str]:
    """Return each warning; those on one topic for many components become one."""
    by_topic = defaultdict(list)
    for warning in warnings:
        by_topic[warning["topic"]].append(warning)
    doubts = []
    for topic in sorted(by_topic, key=lambda topic: _MINOR.index(topic) if topic in _MINOR else -1):
        some = by_topic[topic]
        texts = [
            f"{each['component']}: {each['message']}" if each["component"] else each["message"]
            for each in some
        ]
        if len(some) > 2 and some[0]["component"]:
            others = listing([each["component"] or "others" for each in some[1:]])
            texts = [f"{texts[0]} Likewise {others}."]
        doubts += texts
    return doubts
