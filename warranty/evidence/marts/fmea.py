"""Rank an FMEA's components by risk and by their impact on the system, and recommend."""

from collections import Counter, defaultdict

import numpy as np

from warranty.evidence.fmea import (
    CRITICAL_RPN,
    has_critical_score,
    impacts,
    occurrence_rates,
    recommendation,
)
from warranty.study.product import InputRow
from warranty.study.study import Study
from warranty.systems.build import build_system
from warranty.systems.diagram import Leaf, duplicated
from warranty.systems.importance import importance
from warranty.systems.system import System

_SCORES = ("severity", "occurrence", "detection")
_TEXTS = ("source_file", "source_row", "failure_mode", "effect", "cause")
AFTER = "after the recommendations"


def add_fmea(study: Study) -> None:
    product = study.product
    if not product.inputs["fmea"] or (system := study.system) is None:
        return
    mission = product.settings.fmea.mission or study.horizons[0]
    impact = _impacts(system, mission)
    entries = [
        _entry(study, name, scored, impact.get(name, 1.0), mission)
        for name in study.models
        if (scored := product.rows_of("fmea", name))
    ]
    parts = {name: each.part for name, each in study.models.items()}
    before = system.reliability(mission)[0]
    improved, doubled = system, set()
    for rank, entry in enumerate(sorted(entries, key=lambda e: (-e["rpni"], e["component"])), 1):
        if entry["recommendation"] == "add redundancy":
            doubled.add(entry["component"])
            improved = build_system(parts, duplicated(system.diagram, doubled))
        after = improved.reliability(mission)[0]
        study.rows.add(
            "fmea_ranking",
            rank=rank,
            mission=mission,
            system_before=before,
            system_after=after,
            **entry,
        )
    study.rows.add(
        "alternative_curves",
        curve=AFTER,
        age=study.ages,
        reliability=improved.reliability(study.ages),
    )


def _impacts(system: System, mission: float) -> dict[str, float]:
    """Return each component's impact: that of its one most telling copy."""
    ages = np.array([mission])
    potentials = importance(system, mission).improvement_potential
    best: dict[str, float] = defaultdict(float)
    for element, potential in zip(system.elements, potentials, strict=True):
        hazard = element.model.cumulative_hazard(ages)[0]
        if isinstance(element.node, Leaf) and element.node.copies > 1 and 0 < hazard < 500:
            potential *= np.expm1(hazard / element.node.copies) / np.expm1(hazard)
        for name in element.components:
            best[name] = max(best[name], potential)
    return dict(zip(best, impacts(np.array(list(best.values()))).tolist(), strict=True))


def _entry(
    study: Study, name: str, scored: list[InputRow], impact: float, mission: float
) -> InputRow:
    scores = np.array([[row[key] for key in _SCORES] for row in scored])
    rpn, has_high_score = scores.prod(axis=1), has_critical_score(scores)
    rates = occurrence_rates(scores[:, 1], study.product.settings.fmea.occurrence)
    study.rows.add(
        "fmea_rows",
        component=name,
        rpn=rpn,
        rate=rates,
        is_critical=has_high_score | (rpn >= CRITICAL_RPN),
        **{key: [row[key] for row in scored] for key in (*_TEXTS, *_SCORES)},
    )
    causes = Counter((row["failure_mode"], row["cause"]) for row in scored if row["cause"])
    if repeated := [cause for (_, cause), count in causes.items() if count > 1]:
        message = (
            f'Causes that stand in several FMEA rows, such as "{repeated[0]}", add to its rate'
            " each time."
        )
        study.rows.notice("note", "repeated_cause", message, name)
    is_critical = bool(rpn.max() * impact >= CRITICAL_RPN or has_high_score.any())
    return {
        "component": name,
        "failure_class": scored[0]["failure_class"],
        "rate": rates.sum(),
        "reliability": study.models[name].part.reliability(mission)[0],
        "rpn": rpn.max(),
        "impact": impact,
        "rpni": rpn.max() * impact,
        "is_critical": is_critical,
        "recommendation": recommendation(impact, is_critical),
        "dominant_cause": scored[rates.argmax()]["cause"],
        "basis": study.models[name].basis,
    }
