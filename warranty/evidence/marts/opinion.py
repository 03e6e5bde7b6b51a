"""The experts' Delphi rounds and their wear-out, as mart rows."""

from dataclasses import asdict

from warranty.evidence.experts import QUESTIONS
from warranty.evidence.opinion import Opinion, Round
from warranty.study.rows import Rows


def add_opinion(component: str, opinion: Opinion, rows: Rows) -> None:
    for each in opinion.rounds:
        if len(each.panel) > 1:
            _add_round(component, each, rows)
    last = opinion.rounds[-1]
    if len(last.panel) > 1:
        _add_feedback(component, last, rows)
    if wear_out := opinion.wear_out:
        combined = wear_out.combined
        rows.add(
            "expert_models",
            component=component,
            experts=len(last.panel),
            reliability_at_t98=wear_out.reliability_at_t98,
            is_used=combined is not None,
            wear_shape=combined.shape if combined else None,
            wear_scale=combined.scale if combined else None,
            **wear_out.medians,
        )


def _add_round(component: str, answered: Round, rows: Rows) -> None:
    for question, summary in answered.summaries.items():
        rows.add(
            "delphi_rounds",
            component=component,
            round=answered.number,
            question=question,
            experts=len(answered.panel),
            relative_spread=summary.relative_spread,
            has_consensus=question not in answered.open_questions,
            **asdict(summary),
        )


def _add_feedback(component: str, last: Round, rows: Rows) -> None:
    """Write the sheet for the next round: each expert's answers beside the panel's."""
    of_panel = {
        f"{question}_{key}": value
        for question, summary in last.summaries.items()
        for key, value in asdict(summary).items()
    }
    for row in last.panel:
        rows.add(
            "delphi_feedback",
            component=component,
            expert=row["expert"],
            round=last.number + 1,
            **{question: row[question] for question in QUESTIONS},
            **of_panel,
        )
