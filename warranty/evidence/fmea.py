"""Reliability from an FMEA, after Guzzon (2009)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from warranty.life.model import Parametric
from warranty.life.table import Floats, LifeTable

# Failures for each unit of age, by occurrence score.
OCCURRENCE = {
    float(score): 1 / one_in
    for score, one_in in enumerate((1_000_000, 20_000, 4_000, 1_000, 400, 80, 40, 20, 8, 2), 1)
}
# Each class's shape, then its scale and location over the mean life, as the method rounds them.
CLASSES = {
    "electrical": (1.0, 1.0, 0.0),
    "electromechanical": (1.5, 1.1078, 0.0),
    "mechanical": (2.0, 0.5642, 0.5),
}
CRITICAL_RPN = 50
_CRITICAL_SCORES = np.array([7, 6, 7])  # Severity, occurrence, detection.
_NEEDS_REDUNDANCY = 15  # An impact.
ADD_REDUNDANCY = "add redundancy"


def occurrence_rates(scores: ArrayLike, scale: Mapping[float, float] | None = None) -> Floats:
    """Return each score's rate. Between the scale's scores, rates rise geometrically."""
    known, rates = zip(*sorted({**OCCURRENCE, **(scale or {})}.items()), strict=True)
    return np.exp(np.interp(np.asarray(scores, dtype=float), known, np.log(rates)))


def supported_occurrence(
    table: LifeTable, running_share: float, scale: Mapping[float, float] | None = None
) -> int | None:
    """Return the whole score nearest, on a log scale, to a table's failures over its exposure.

    `running_share` is the running time of parts for each unit of the table's ages.
    """
    running_time = running_share * float(table.count @ (table.age - table.entry))
    if running_time <= 0:
        return None
    # With no failure at all, half of one stands in for the rate's middle.
    rate = max(table.failures, 0.5) / running_time
    scores = range(1, 11)
    return scores[np.abs(np.log(occurrence_rates(scores, scale) / rate)).argmin()]


def fmea_model(
    occurrence: ArrayLike, failure_class: str, scale: Mapping[float, float] | None = None
) -> Parametric:
    """Return one part's Weibull, whose mean life is 1 over the sum of its rows' rates."""
    shape, scale_in_means, location_in_means = CLASSES[failure_class]
    mean_life = float(1 / occurrence_rates(occurrence, scale).sum())
    return Parametric("weibull", shape, scale_in_means * mean_life, location_in_means * mean_life)


def has_critical_score(scores: Floats) -> np.ndarray:
    """Flag rows of (severity, occurrence, detection) in which one score is high by itself."""
    return np.asarray((scores >= _CRITICAL_SCORES).any(axis=1))


def impacts(improvement_potential: Floats) -> Floats:
    """Scale improvement potentials so that the largest is 100 and none is under 1."""
    largest = improvement_potential.max(initial=0) or 1
    return np.maximum((100 * improvement_potential / largest).round(1), 1)


def recommendation(impact: float, is_critical: bool) -> str | None:
    if impact > _NEEDS_REDUNDANCY:
        return ADD_REDUNDANCY
    if is_critical:
        return "strengthen preventive maintenance" if impact == 1 else "target the dominant cause"
    return None
