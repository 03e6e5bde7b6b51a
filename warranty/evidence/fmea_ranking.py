"""Rank an FMEA's components by risk and by their impact on the system, and recommend."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from warranty.evidence.fmea import (
    ADD_REDUNDANCY,
    CRITICAL_RPN,
    has_critical_score,
    impacts,
    occurrence_rates,
    recommendation,
)
from warranty.life.table import Floats
from warranty.study.product import InputRow
from warranty.study.study import Study
from warranty.systems.build import build_system
from warranty.systems.diagram import Leaf, duplicated
from warranty.systems.importance import importance
from warranty.systems.system import System

SCORES = ("severity", "occurrence", "detection")
# Past this cumulative hazard a part has surely failed, and its exponential would soon overflow.
_SURELY_FAILED = 500


@dataclass(frozen=True)
class Scored:
    """One component's FMEA. The arrays have a value for each row."""

    component: str
    rows: list[InputRow]
    rpns: Floats
    rates: Floats
    has_critical_scores: Floats
    impact: float

    @property
    def rpni(self) -> float:
        return float(self.rpns.max() * self.impact)

    @property
    def are_rows_critical(self) -> Floats:
        return self.has_critical_scores | (self.rpns >= CRITICAL_RPN)

    @property
    def is_critical(self) -> bool:
        return bool(self.rpni >= CRITICAL_RPN or self.has_critical_scores.any())

    @property
    def recommendation(self) -> str | None:
        return recommendation(self.impact, self.is_critical)

    @property
    def dominant_cause(self) -> str | None:
        return self.rows[self.rates.argmax()]["cause"]

    @property
    def repeated_causes(self) -> list[str]:
        causes = Counter((row["failure_mode"], row["cause"]) for row in self.rows if row["cause"])
        return [cause for (_, cause), count in causes.items() if count > 1]


def ranked_components(study: Study, system: System, mission: float) -> list[Scored]:
    """Return the components that have FMEA rows, the highest RPNI first."""
    impact_of = _impacts(system, mission)
    scored = []
    for name in study.models:
        if rows := study.product.rows_of("fmea", name):
            scores = np.array([[row[key] for key in SCORES] for row in rows])
            occurrence = [row["occurrence"] for row in rows]
            rates = occurrence_rates(occurrence, study.product.settings.fmea.occurrence)
            rpns, impact = scores.prod(axis=1), impact_of.get(name, 1.0)
            scored.append(Scored(name, rows, rpns, rates, has_critical_score(scores), impact))
    return sorted(scored, key=lambda each: (-each.rpni, each.component))


def improved_systems(study: Study, system: System, ranked: list[Scored]) -> list[System]:
    """Return the system after each component's recommendation and all those before it."""
    improved, doubled, systems = system, set(), []
    for each in ranked:
        if each.recommendation == ADD_REDUNDANCY:
            doubled.add(each.component)
            improved = build_system(study.parts, duplicated(system.diagram, doubled))
        systems.append(improved)
    return systems


def _impacts(system: System, mission: float) -> dict[str, float]:
    """Return each component's impact: that of its one most telling copy."""
    hazards = system.hazards(np.array([mission]))[:, 0]
    potentials = importance(system, mission).improvement_potential
    best: dict[str, float] = defaultdict(float)
    for element, hazard, potential in zip(system.elements, hazards, potentials, strict=True):
        copies = element.node.copies if isinstance(element.node, Leaf) else 1
        if copies > 1 and 0 < hazard < _SURELY_FAILED:
            # The potential is that of all the element's copies, in series; take one copy's.
            potential *= np.expm1(hazard / copies) / np.expm1(hazard)
        for name in element.components:
            best[name] = max(best[name], potential)
    return dict(zip(best, impacts(np.array(list(best.values()))).tolist(), strict=True))
