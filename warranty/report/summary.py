"""A run's answer in plain words: for the report's top, the terminal and the Prefect artifact."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from warranty.warehouse.connection import Connection, fetch_rows, sql_text
from warranty.words import listing, money, number, percent, plural

Row = dict[str, Any]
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
# Of the findings that nobody asked for, the summary gives this many.
_MOST_FINDINGS = 6


@dataclass(frozen=True)
class Answer:
    facts: Row
    headline: str
    certainty: str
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
    answers: list[Answer]
    urgent: list[str]
    doubts: list[str]  # The others about the whole project.
    changes: list[str]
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
    (run,) = fetch_rows(connection, "from history.runs order by run_id desc limit 1")
    step = json.loads(run["settings"])["forecast"]["step"]
    warnings = by_product(
        fetch_rows(connection, "from marts.notices where level = 'warning' order by all")
    )
    alerts = by_product(
        fetch_rows(connection, "from marts.alerts order by is_new desc, p_value, component, period")
    )
    effects = by_product(fetch_rows(connection, sql_text("report/findings")))
    answers = [
        Answer(
            facts,
            _headline(facts),
            _certainty(facts),
            [*_critical(facts), *_coming(facts, step), *_effects(effects[facts["product"]])],
            [describe_alert(alert) for alert in alerts[facts["product"]]],
            _doubts(warnings[facts["product"]]),
        )
        for facts in fetch_rows(connection, sql_text("report/answers"))
    ]
    changes = [
        f"{row['product']}: {row['change']}"
        if row["product"] and len(answers) > 1
        else row["change"]
        for row in fetch_rows(connection, sql_text("history/changes"))
    ]
    urgent = [each for each in warnings[None] if each["topic"] in URGENT_TOPICS]
    others = [each for each in warnings[None] if each["topic"] not in URGENT_TOPICS]
    return Summary(title, run, answers, _doubts(urgent), _doubts(others), changes)


def _headline(facts: Row) -> str:
    if facts["age"] is None:
        return "No component of the system has a life model, so there is no figure."
    when = f"by {number(facts['age'])} {plural(facts['unit'])}"
    if facts["is_warranty_end"]:
        when = f"within the {number(facts['warranty'])}-{facts['unit']} warranty"
    return f"{percent(facts['failing'])} of units fail {when}."


def _certainty(facts: Row) -> str:
    if facts["age"] is None:
        return ""
    remarks = [] if facts["basis"] == "claims" else [f"Rests on: {facts['basis']}."]
    if facts["usage_limit"] and facts["is_warranty_end"]:
        remarks.append("Fewer claim, as some pass the usage limit first.")
    if facts["extrapolated"] and facts["is_observed"]:
        remarks.insert(0, "Extrapolated past the ages observed.")
    if facts["at_least"] < facts["at_most"]:
        remarks.insert(
            0,
            f"{facts['confidence']:.0%} interval: {percent(facts['at_least'])} to"
            f" {percent(facts['at_most'])}.",
        )
    return " ".join(remarks)


def _critical(facts: Row) -> list[str]:
    return [
        f"Most critical at {number(each['age'])} {plural(facts['unit'])}: {each['names'][0]}"
        + (f", then {listing(each['names'][1:])}." if each["names"][1:] else ".")
        for each in (facts["critical"] or [])[-4:]
    ]


def _coming(facts: Row, step: float) -> list[str]:
    found = []
    if facts["cumulative_all"]:
        cost = (
            ""
            if facts["cumulative_cost"] is None
            else f", costing {money(facts['cumulative_cost'])}"
        )
        found.append(
            f"Expect {number(facts['cumulative_all'], 2)} claims in the next"
            f" {number(facts['periods_ahead'] * step)} {plural(facts['unit'])}"
            f" ({number(facts['cumulative_all_lower'], 2)} to"
            f" {number(facts['cumulative_all_upper'], 2)}){cost}."
            + _first_failures(facts)
            + _extrapolated(facts, "forecast_extrapolated")
        )
    if facts["reserve"]:
        sure = (
            facts["reserve_upper"]
            and f", or {money(facts['reserve_upper'])} to be {facts['confidence']:.0%} sure"
        )
        found.append(
            "The remaining warranty needs a reserve of"
            f" {money(facts['reserve'])}{sure or ' or more'}."
            + _extrapolated(facts, "reserve_extrapolated")
        )
    if facts["reserve"] and facts["next_cost_per_unit"]:
        found.append(f"A unit built next will cost {money(facts['next_cost_per_unit'])} in claims.")
    return found


def _first_failures(facts: Row) -> str:
    first = number(facts["cumulative"], 2)
    if first == number(facts["cumulative_all"], 2):
        return ""
    return f" First failures are {first} of them; the rest are repeats or goodwill."


def _effects(findings: list[Row]) -> list[str]:
    """Return the answer on each known change, and then the weightiest other findings."""
    shown = sum(each["is_known_change"] for each in findings) + _MOST_FINDINGS
    sentences = [f"{each['component']}: {each['description']}" for each in findings[:shown]]
    if len(findings) > shown:
        sentences.append(f"Further findings in marts.findings: {len(findings) - shown:,}.")
    return sentences


def _extrapolated(facts: Row, share: str) -> str:
    if not (facts["is_observed"] and (facts[share] or 0) >= 0.05):
        return ""
    return f" {facts[share]:.0%} of those claims fall past the ages observed."


def describe_alert(alert: Row) -> str:
    period = f"period {alert['period_number']}"
    if day := alert["period"]:
        period = {
            "week": f"the week of {day}",
            "month": f"{day:%Y-%m}",
            "quarter": f"{day.year}-Q{(day.month + 2) // 3}",
            "year": str(day.year),
        }[alert["period_length"]]
    subject = {
        "cohort": f"Units built in {period} have",
        "step": f"Units built since {period} have",
        "calendar": f"In {period}, all cohorts had",
    }[alert["kind"]]
    return (
        f"{'New: ' * alert['is_new']}{alert['component']}. {subject} {alert['observed']:,}"
        f" failures where {number(alert['expected'], 2)} were expected."
    )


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
            texts = [
                f"{texts[0]} Likewise"
                f" {listing([each['component'] or 'others' for each in some[1:]])}."
            ]
        doubts += texts
    return doubts
