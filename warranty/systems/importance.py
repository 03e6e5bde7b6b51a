"""Which part matters most to a system, by five measures."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from warranty.life.model import AtOnce
from warranty.life.summary import age_at_hazard
from warranty.life.table import Floats
from warranty.systems.system import SURELY_FAILED, SeriesSystem, System

# Where first failures are summed, as shares of the age: dense near 0, where hazards may soar.
_STEPS = np.linspace(0, 1, 301) ** 3
_ALL_FAILED = 20.0  # A cumulative hazard.


@dataclass(frozen=True)
class Importance:
    """One value for each element. Shares of a failure that cannot happen are NaN."""

    element: list[str]
    birnbaum: Floats  # R with it working, less R with it failed.
    criticality: Floats  # Given a failed system, the chance that its repair would mend it.
    fussell_vesely: Floats  # Given a failed system, the chance that a minimal cut with it failed.
    improvement_potential: Floats  # R with it perfect, less R.
    first_failure_share: Floats  # Of the system failures so far, the share that it set off.


def importance(system: System, age: float) -> Importance:
    ages = np.array([float(age)])
    (hazard,) = system.cumulative_hazard(ages)
    failing = -np.expm1(-hazard) if hazard > 0 else np.nan
    last = age
    if hazard >= _ALL_FAILED:
        # Spend the steps on the ages at which systems still fail.
        last = min(age, age_at_hazard(system, np.array([_ALL_FAILED]))[0] or age)
    birnbaum = system.birnbaum(ages)[:, 0]
    potential = birnbaum * -np.expm1(-system.hazards(ages)[:, 0])
    return Importance(
        element=[element.node.label for element in system.elements],
        birnbaum=birnbaum,
        criticality=potential / failing,
        fussell_vesely=system.failed_cuts(ages)[:, 0] / failing,
        improvement_potential=potential,
        first_failure_share=_first_failures(system, last * _STEPS) / failing,
    )


def _first_failures(system: System, edges: Floats) -> Floats:
    """Share each step's system failures by how often each element then fails while critical."""
    middles = (edges[1:] + edges[:-1]) / 2
    rates = np.minimum(np.diff(system.hazards(edges)), SURELY_FAILED)
    weights = system.birnbaum(middles) * np.exp(-system.hazards(middles)) * rates
    shares = weights / np.maximum(weights.sum(axis=0), 1e-300)
    return shares @ np.diff(-np.expm1(-system.cumulative_hazard(edges)))


def component_ranks(system: System, ages: Floats) -> dict[str, Floats]:
    """Rank at each age: by hazard in a series, and by improvement potential otherwise."""
    if isinstance(system, SeriesSystem):
        weights: dict[str, Floats] = defaultdict(lambda: np.zeros(len(ages)))
        for element, hazard in zip(system.elements, system.hazards(ages), strict=True):
            weights[str(element.component)] += hazard
    else:
        weights = component_potentials(system, ages)
    names = sorted(weights)
    order = np.argsort(-np.array([weights[name] for name in names]), axis=0, kind="stable")
    return dict(zip(names, order.argsort(axis=0) + 1, strict=True))


def component_potentials(system: System, ages: Floats) -> dict[str, Floats]:
    """Return the reliability gained, by age, were every copy of a component perfect."""
    potentials = system.birnbaum(ages) * -np.expm1(-system.hazards(ages))
    by_component = defaultdict(list)
    for element, potential in zip(system.elements, potentials, strict=True):
        for name in element.components:
            by_component[name].append(potential)
    # The potentials of several elements do not add up, so then the system is worked out afresh.
    return {
        name: own[0] if len(own) == 1 else _gain_if_perfect(system, name, ages)
        for name, own in by_component.items()
    }


def _gain_if_perfect(system: System, component: str, ages: Floats) -> Floats:
    perfect = system.with_models(
        lambda element: AtOnce() if component in element.components else element.model
    )
    failing, failing_if_perfect = (
        -np.expm1(-each.cumulative_hazard(ages)) for each in (system, perfect)
    )
    return failing - failing_if_perfect
