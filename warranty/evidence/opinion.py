"""Add the experts' wear-out to a component's model, and sum up their Delphi rounds."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from warranty.errors import refusal_at
from warranty.evidence.experts import QUESTIONS, Conflict, Delphi, WithOpinion, delphi, with_opinion
from warranty.evidence.field_check import field_check
from warranty.life.draws import generator
from warranty.life.model import AtOnce, Scaled
from warranty.life.table import Floats
from warranty.notices import Notice
from warranty.settings.section import name_key
from warranty.study.product import Component, InputRow, Product
from warranty.study.study import ComponentModel
from warranty.words import number

WITHOUT_OPINION = "claims alone"
_WORKING_AT_T98 = 0.98


@dataclass(frozen=True)
class Round:
    """One Delphi round on one component."""

    number: int
    panel: list[InputRow]  # A row for each expert.
    consensus_needed: float

    @property
    def answers(self) -> Floats:
        return np.array([[row[question] for question in QUESTIONS] for row in self.panel])

    @property
    def summaries(self) -> dict[str, Delphi]:
        return dict(zip(QUESTIONS, map(delphi, self.answers.T), strict=True))

    @property
    def open_questions(self) -> list[str]:
        """The questions on which a panel of several lacks consensus."""
        if len(self.panel) == 1:
            return []
        summaries = self.summaries
        return [each for each in QUESTIONS if summaries[each].consensus <= self.consensus_needed]


@dataclass(frozen=True)
class WearOut:
    """The last round's medians, set against the model that the claims give."""

    medians: dict[str, float]  # By question.
    reliability_at_t98: float  # By the claims alone.
    combined: WithOpinion | None  # None where the two conflict.


@dataclass(frozen=True)
class Opinion:
    rounds: list[Round]
    wear_out: WearOut | None  # None where an outside model serves.
    modelled: ComponentModel | None  # With the wear-out, if that is used.
    notices: list[Notice]


def consult_experts(
    product: Product, component: Component, modelled: ComponentModel | None
) -> Opinion | None:
    name = component.name
    if not (given := product.rows_of("experts", name)):
        return None
    rounds = _rounds(given, product.settings.experts.consensus)
    last, notices = rounds[-1], []
    if last.open_questions:
        message = (
            f"After round {last.number} the experts lack consensus on"
            f" {', '.join(last.open_questions)}. Their medians are used; delphi-feedback.csv is"
            " the sheet for the next round."
        )
        notices.append(Notice("warning", "no_consensus", message, component=name))
    if modelled and modelled.basis != "claims":
        message = (
            f"Its {modelled.basis} model covers its whole life, so the experts' answers are"
            " not used."
        )
        notices.append(Notice("note", "opinion_unused", message, component=name))
        return Opinion(rounds, None, modelled, notices)

    early = modelled.model if modelled else AtOnce()
    medians = dict(zip(QUESTIONS, np.median(last.answers, axis=0), strict=True))
    wear_out = WearOut(medians, early.reliability(medians["t98"])[0], None)
    try:
        combined = with_opinion(early, last.answers, generator(product.name, name, "experts"))
        _check_against_field(component, combined)
    except Conflict as conflict:
        message = f"{conflict} The claims' model is kept."
        notices.append(Notice("warning", "opinion_conflict", message, component=name))
        return Opinion(rounds, wear_out, modelled, notices)

    if doubts := _doubts(component, combined, product.settings.analysis.confidence):
        message = f"Review the experts' answers: {'; '.join(doubts)}."
        notices.append(Notice("note", "opinion_doubt", message, component=name))
    if len(last.panel) == 1:
        message = "One set of answers has no spread, so intervals past t98 are too narrow."
        notices.append(Notice("warning", "one_opinion", message, component=name))
    modelled = _with_wear_out(component, modelled, combined)
    return Opinion(rounds, replace(wear_out, combined=combined), modelled, notices)


def _rounds(given: list[InputRow], consensus_needed: float) -> list[Round]:
    panels: dict[int, dict[str, InputRow]] = defaultdict(dict)
    for row in given:
        panel = panels[int(row["round"] or 1)]
        expert = name_key(row["expert"] or f"row {row['source_row']}")
        if expert in panel:
            cause = f'"{row["expert"]}" answers twice for {row["component"]} in one round'
            raise refusal_at(row, "expert", cause)
        panel[expert] = row
    return [Round(each, list(panels[each].values()), consensus_needed) for each in sorted(panels)]


def _check_against_field(component: Component, combined: WithOpinion) -> None:
    """Raise `Conflict` if the wear-out alone would have caused more failures than were seen."""
    if component.table is None:
        return
    share_in_table = component.copies_in_table / component.quantity
    field = field_check(Scaled(combined.wear_out, share_in_table), component.table)
    if field.has_too_few:
        raise Conflict(
            f"The experts' wear-out predicts {number(field.predicted)} failures so far, and"
            f" {field.observed:g} were seen."
        )


def _doubts(component: Component, combined: WithOpinion, confidence: float) -> list[str]:
    doubts = []
    if table := component.table:
        (lower,), (upper,) = combined.early.band(combined.start, confidence)
        if combined.start <= table.oldest_age:
            doubts.append("wear-out starts at an age that the claims already cover")
        if not lower <= _WORKING_AT_T98 <= upper:
            doubts.append(
                f"the claims put reliability at t98 between {lower:.3f} and {upper:.3f}, not"
                " at 0.98"
            )
    if combined.shape <= 1:
        doubts.append(f"the wear-out term has shape {combined.shape:.2f}, which is no wear-out")
    return doubts


def _with_wear_out(
    component: Component, from_claims: ComponentModel | None, combined: WithOpinion
) -> ComponentModel:
    if from_claims is None:
        return ComponentModel(component, combined, "opinion", "Wear-out from experts")
    return replace(
        from_claims,
        model=combined,
        basis="claims with opinion",
        description=f"{from_claims.description}, with wear-out from experts",
        alternatives=from_claims.alternatives | {WITHOUT_OPINION: combined.early},
        modes=(combined.early, combined.wear_out),
        lognormal=None,
    )
