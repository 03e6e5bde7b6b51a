"""Add the experts' wear-out to a component's model, and sum up their Delphi rounds."""

from collections import defaultdict
from dataclasses import asdict, replace

import numpy as np

from warranty.errors import refusal_at
from warranty.evidence.experts import QUESTIONS, Conflict, WithOpinion, delphi, with_opinion
from warranty.life.draws import generator
from warranty.life.model import AtOnce
from warranty.life.table import Floats
from warranty.settings.section import name_key
from warranty.study.product import Component, InputRow, Product
from warranty.study.rows import Rows
from warranty.study.study import ComponentModel

WITHOUT_OPINION = "claims alone"


def add_opinion(
    product: Product, component: Component, modelled: ComponentModel | None, rows: Rows
) -> ComponentModel | None:
    name = component.name
    if not (given := product.rows_of("experts", name)):
        return modelled
    answers = _last_round(product, name, given, rows)
    if modelled and modelled.basis != "claims":
        rows.notice(
            "note",
            "opinion_unused",
            f"Its {modelled.basis} model covers its whole life, so the experts' answers are"
            " not used.",
            name,
        )
        return modelled
    asked = dict(zip(QUESTIONS, np.median(answers, axis=0), strict=True))
    early = modelled.model if modelled else AtOnce()
    facts = {
        "component": name,
        "experts": len(answers),
        **asked,
        "reliability_at_t98": early.reliability(asked["t98"])[0],
    }
    try:
        combined = with_opinion(early, answers, generator(product.name, name, "experts"))
    except Conflict as conflict:
        rows.add("expert_models", is_used=False, **facts)
        rows.notice("warning", "opinion_conflict", f"{conflict} The claims' model is kept.", name)
        return modelled
    rows.add(
        "expert_models", is_used=True, wear_shape=combined.shape, wear_scale=combined.scale, **facts
    )
    _review(product, component, combined, rows)
    if len(answers) == 1:
        message = "One set of answers has no spread, so intervals past t98 are too narrow."
        rows.notice("warning", "one_opinion", message, name)
    if modelled is None:
        return ComponentModel(component, combined, "opinion", "Wear-out from experts")
    return replace(
        modelled,
        model=combined,
        basis="claims with opinion",
        description=f"{modelled.description}, with wear-out from experts",
        alternatives=modelled.alternatives | {WITHOUT_OPINION: early},
        modes=(early, replace(combined, early=AtOnce())),
        lognormal=None,
    )


def _last_round(product: Product, name: str, given: list[InputRow], rows: Rows) -> Floats:
    """Record every round, and return the last one's answers, a row for each expert."""
    rounds: dict[int, dict[str, InputRow]] = defaultdict(dict)
    for row in given:
        expert = name_key(row["expert"] or f"row {row['source_row']}")
        if rounds[int(row["round"] or 1)].setdefault(expert, row) is not row:
            raise refusal_at(
                row, "expert", f'"{row["expert"]}" answers twice for {name} in one round'
            )
    enough = product.settings.experts.consensus
    for number, panel in sorted(rounds.items()):
        answers = np.array([[row[question] for question in QUESTIONS] for row in panel.values()])
        summaries = dict(zip(QUESTIONS, map(delphi, answers.T), strict=True))
        for question, summary in summaries.items() if len(panel) > 1 else ():
            spread = (summary.q3 - summary.q1) / summary.median
            rows.add(
                "delphi_rounds",
                component=name,
                round=number,
                question=question,
                experts=len(panel),
                relative_spread=spread,
                has_consensus=summary.consensus > enough,
                **asdict(summary),
            )
    if len(panel) > 1:
        for row in panel.values():
            rows.add(
                "delphi_feedback",
                component=name,
                expert=row["expert"],
                round=number + 1,
                **{question: row[question] for question in QUESTIONS},
                **{
                    f"{q}_{key}": value
                    for q, each in summaries.items()
                    for key, value in asdict(each).items()
                },
            )
        if open_questions := [q for q, each in summaries.items() if each.consensus <= enough]:
            message = (
                f"After round {number} the experts lack consensus on {', '.join(open_questions)}."
                " Their medians are used; delphi-feedback.csv is the sheet for the next round."
            )
            rows.notice("warning", "no_consensus", message, name)
    return answers


def _review(product: Product, component: Component, combined: WithOpinion, rows: Rows) -> None:
    doubts = []
    if table := component.table:
        (lower,), (upper,) = combined.early.band(
            combined.start, product.settings.analysis.confidence
        )
        if combined.start <= table.oldest_age:
            doubts.append("wear-out starts at an age that the claims already cover")
        if not lower <= 0.98 <= upper:
            doubts.append(
                f"the claims put reliability at t98 between {lower:.3f} and {upper:.3f}, not"
                " at 0.98"
            )
    if combined.shape <= 1:
        doubts.append(f"the wear-out term has shape {combined.shape:.2f}, which is no wear-out")
    if doubts:
        rows.notice(
            "note",
            "opinion_doubt",
            f"Review the experts' answers: {'; '.join(doubts)}.",
            component.name,
        )
