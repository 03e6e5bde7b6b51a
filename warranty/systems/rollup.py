"""Roll components up into subsystems and the system, and say what to doubt in the result."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from warranty.evidence.opinion import WITHOUT_OPINION
from warranty.life.model import LifeModel
from warranty.life.table import Floats
from warranty.modes.rollups import UNGUARDED
from warranty.notices import Notice
from warranty.study.study import ComponentModel, Study, one_copy
from warranty.systems.build import build_system
from warranty.systems.system import System
from warranty.words import listing, number, plural

# A curve is straight on Weibull paper where its slope changes by less than this.
_STRAIGHT = 1e-7


def subsystems(study: Study) -> dict[str, list[ComponentModel]]:
    members = defaultdict(list)
    for each in study.in_system:
        if each.component.subsystem:
            members[each.component.subsystem].append(each)
    return members


def without_opinion(study: Study, system: System) -> System | None:
    """Return the system by the claims alone, if experts have added to any of its components."""
    if not any(WITHOUT_OPINION in each.alternatives for each in study.in_system):
        return None
    parts = {
        each.name: one_copy(each.component, each.alternatives.get(WITHOUT_OPINION, each.model))
        for each in study.in_system
    }
    return build_system(parts, system.diagram)


def bends_of(model: LifeModel, outline: Floats, grid: Floats) -> tuple[Floats, Floats]:
    """Return the ages, and cumulative hazards, between which a curve is straight in log-log."""
    ages = np.sort(np.concatenate([outline[:1] / 2, outline, grid]))
    is_distinct = np.append(True, ages[1:] > ages[:-1] * (1 + 1e-9))
    ages = ages[is_distinct]
    hazard = model.cumulative_hazard(ages)
    slope = np.diff(np.log(np.maximum(hazard, 1e-300))) / np.diff(np.log(ages))
    is_kept = np.concatenate([[True], np.abs(np.diff(slope)) > _STRAIGHT, [True]])
    return ages[is_kept], hazard[is_kept]


def system_doubts(study: Study) -> Iterator[Notice]:
    certain = [
        each.name
        for each in study.in_system
        if not each.is_fitted and each.model.hazard_draws(study.ages[-1:]).is_certain
    ]
    if certain:
        message = (
            f"The models of {listing(certain, 3)} come with no uncertainty, so every interval is"
            " narrower than it should be."
        )
        yield Notice("warning", "no_uncertainty", message)
    oldest = study.observed_to(study.in_system)
    beyond = [age for age in (*study.horizons, study.product.limit) if oldest < age < np.inf]
    if oldest and beyond:
        unit = plural(study.product.settings.analysis.unit)
        message = (
            f"No unit has been watched past {number(oldest)} {unit}, so results from"
            f" {min(beyond):g} on are extrapolated."
        )
        yield Notice("warning", "extrapolated", message)


def component_doubts(study: Study, each: ComponentModel) -> Iterator[Notice]:
    """Warn where the guard on a late mode moves a result by more than a factor of two."""
    is_guarded = UNGUARDED in each.alternatives and each.basis == "claims" and each.modes
    if not is_guarded or study.product.settings.analysis.rollup != "joint":
        return
    guarded = 1 - each.alternatives["joint"].reliability(study.horizons)
    unguarded = 1 - each.alternatives[UNGUARDED].reliability(study.horizons)
    differing = np.flatnonzero((unguarded > 2 * guarded) | (guarded > 2 * unguarded))
    if len(differing):
        last = differing[-1]
        message = (
            "Its late mode has barely begun, so it is extrapolated with caution:"
            f" {guarded[last]:.2%} fail by age {study.horizons[last]:g}. Without that caution,"
            f" it would be {unguarded[last]:.2%}."
        )
        yield Notice("warning", "guarded_extrapolation", message, component=each.name)
