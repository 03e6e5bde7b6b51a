"""An alert in plain words."""

from warranty.report.wording import Row, Terms
from warranty.words import counted, number, period_name, rounded


def describe_alert(alert: Row, terms: Terms) -> str:
    """Say what was seen, what it costs and what is behind it, without naming the component."""
    sentences = (_seen(alert, terms), _cost(alert, terms), _cause(alert), _mark(alert))
    return " ".join(filter(None, sentences))


def _seen(alert: Row, terms: Terms) -> str:
    first, last = _period(alert, "period"), _period(alert, "last_period")
    if alert["kind"] == "target":
        verb = "are heading for" if alert["excess_to_come"] else "have made"
        return (
            f"Units built since {first} {verb} {number(alert['claims_per_1000'])} claims per 1,000"
            f" by {terms.age(alert['target_age'])}, against a target of"
            f" {number(alert['target_per_1000'])}."
        )
    when = f"in {first}" if first == last else f"from {first} to {last}"
    subject = {
        "cohort": f"Units built {when} have",
        "step": f"Units built since {first} have",
        "calendar": f"{when[0].upper()}{when[1:]}, units of all ages had",
    }[alert["kind"]]
    failures = counted(alert["observed"], "failure")
    return f"{subject} {failures} where {number(alert['expected'], 2)} were expected."


def _cost(alert: Row, terms: Terms) -> str:
    so_far, to_come = alert["excess_cost"], alert["cost_to_come"]
    if not so_far:
        return ""
    more = f", with {terms.money(to_come, 0)} to come" if to_come and to_come >= 1 else ""
    return f"The excess has cost {terms.money(so_far, 0)}{more}."


def _cause(alert: Row) -> str:
    if alert["driver_value"] is not None:
        return (
            f"Likely driver: {alert['driver_attribute']} {alert['driver_value']}, at"
            f" {number(rounded(alert['driver_ratio'], 0), 2)} times the others' rate."
        )
    if difference := alert["difference"]:
        return (
            f"{difference['share']:.0%} of its claims have {difference['attribute']}"
            f" {difference['value']}, against {difference['other_share']:.0%} of its other claims."
        )
    return ""


def _mark(alert: Row) -> str:
    if alert["note"] is None:
        return ""
    label = "Known" if alert["is_known"] else "It has doubled since it was marked as known"
    return f"{label}: {alert['note'].rstrip('.')}."


def _period(alert: Row, column: str) -> str:
    if alert[column] is None:
        return f"period {alert[f'{column}_number']}"
    return period_name(alert[column], alert["period_length"])
