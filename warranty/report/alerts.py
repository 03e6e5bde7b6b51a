"""An alert in plain words."""

from warranty.report.wording import Row
from warranty.words import counted, number


def describe_alert(alert: Row) -> str:
    """Say what was seen, without naming the product or the component."""
    period = _period(alert)
    subject = {
        "cohort": f"Units built in {period} have",
        "step": f"Units built since {period} have",
        "calendar": f"In {period}, units of all ages had",
    }[alert["kind"]]
    failures = counted(alert["observed"], "failure")
    return f"{subject} {failures} where {number(alert['expected'], 2)} were expected."


def _period(alert: Row) -> str:
    if (day := alert["period"]) is None:
        return f"period {alert['period_number']}"
    return {
        "week": f"the week of {day}",
        "month": f"{day:%Y-%m}",
        "quarter": f"{day.year}-Q{(day.month + 2) // 3}",
        "year": str(day.year),
    }[alert["period_length"]]
