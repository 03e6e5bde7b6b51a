"""Reliability by age and life summaries, for components, subsystems and the system."""

from collections import defaultdict
from typing import Any

import numpy as np

from warranty.evidence.opinion import WITHOUT_OPINION
from warranty.life.life_bounds import b_life_band
from warranty.life.model import Competing, LifeModel
from warranty.life.summary import b_life, mean_life, outline_ages
from warranty.life.table import Floats
from warranty.modes.two_modes import UNGUARDED
from warranty.study.study import ComponentModel, Study, basis_of, one_copy
from warranty.systems.build import build_system
from warranty.systems.importance import component_potentials
from warranty.systems.system import Series, System
from warranty.words import listing, plural

B_LIVES = (1, 10, 50)


def add_rollup(study: Study) -> None:
    ranks = _ranks(study)
    subsystems, models = defaultdict(list), study.models.values()
    for each in models:
        named = {"component": each.name, "rank": ranks.get(each.name)}
        _add_curve(study, "component_reliability", each.model, [each], **named)
    for each in models:
        _add_lives(study, each.model, [each], "component", each.name)
    for each in models:
        _add_alternatives(study, each)
    for each in study.in_system:
        if each.component.subsystem:
            subsystems[each.component.subsystem].append(each)
    for name, members in subsystems.items():
        model = Competing(tuple(each.model for each in members))
        _add_curve(study, "subsystem_reliability", model, members, subsystem=name)
        _add_lives(study, model, members, "subsystem", name)
    if study.system:
        _add_system(study, study.system)


def _add_system(study: Study, system: System) -> None:
    members = study.in_system
    _add_curve(
        study,
        "system_reliability",
        system,
        members,
        is_warranty_end=study.ages == study.product.limit,
    )
    _add_lives(study, system, members, "system", study.product.name)
    if any(WITHOUT_OPINION in each.alternatives for each in members):
        alone = {
            e.name: one_copy(e.component, e.alternatives.get(WITHOUT_OPINION, e.model))
            for e in members
        }
        reliability = build_system(alone, system.diagram).reliability(study.ages)
        study.rows.add(
            "alternative_curves", curve=WITHOUT_OPINION, age=study.ages, reliability=reliability
        )
    given = (each for each in members if not each.is_fitted)
    if certain := [each.name for each in given if len(each.model.draws(study.ages[-1:])) == 1]:
        message = (
            f"The models of {listing(certain, 3)} come with no uncertainty, so every interval is"
            " narrower than it should be."
        )
        study.rows.notice("warning", "no_uncertainty", message)
    oldest, reported = study.observed_to(members), [*study.horizons, study.product.limit]
    if oldest and (past := [age for age in reported if oldest < age < np.inf]):
        unit = plural(study.product.settings.analysis.unit)
        message = (
            f"No unit has been watched past {oldest:.4g} {unit}, so results from {min(past):g} on"
            " are extrapolated."
        )
        study.rows.notice("warning", "extrapolated", message)


def _ranks(study: Study) -> dict[str, Any]:
    """Rank by hazard in a series, and by improvement potential in any other diagram."""
    if study.system is None:
        return {}
    if isinstance(study.system, Series):
        weights: dict[str, Any] = defaultdict(float)
        for element, hazard in zip(
            study.system.elements, study.system.hazards(study.ages), strict=True
        ):
            weights[str(element.component)] += hazard
    else:
        weights = component_potentials(study.system, study.ages)
    names = sorted(weights)
    order = np.argsort(-np.array([weights[name] for name in names]), axis=0, kind="stable")
    return dict(zip(names, order.argsort(axis=0) + 1, strict=True))


def _add_curve(
    study: Study, mart: str, model: LifeModel, members: list[ComponentModel], **more: Any
) -> None:
    ages = study.ages
    reliability, hazard = model.reliability(ages), model.hazard(ages)
    lower, upper = model.band(ages, study.confidence)
    study.rows.add(
        mart,
        age=ages,
        reliability=reliability,
        lower=lower,
        upper=upper,
        hazard=np.where(reliability > 0, hazard, np.nan),
        density=hazard * reliability,
        is_horizon=study.is_horizon,
        extrapolated=ages > study.observed_to(members),
        basis=basis_of(members),
        **more,
    )


def _add_lives(
    study: Study, model: LifeModel, members: list[ComponentModel], level: str, name: str
) -> None:
    lives, ages = b_life(model, B_LIVES), outline_ages(model)
    lower, upper = b_life_band(model, B_LIVES, lives, study.confidence)
    oldest = study.observed_to(members)
    study.rows.add(
        "life_summary",
        level=level,
        name=name,
        measure=[*(f"B{percent}" for percent in B_LIVES), "mean"],
        life=np.append(lives, mean_life(model, ages)),
        lower=np.append(lower, np.nan),
        upper=np.append(upper, np.nan),
        extrapolated=np.append(lives > oldest, model.reliability(oldest)[0] > 0.01),
        basis=basis_of(members),
    )
    if level != "subsystem":
        _add_hazard_curve(study, model, name if level == "component" else None, ages)


def _add_hazard_curve(
    study: Study, model: LifeModel, component: str | None, spanning: Floats
) -> None:
    """Store the points that the SQL macros read between: few, where the curve is straight."""
    ages = np.sort(np.concatenate([spanning[:1] / 2, spanning, study.ages]))
    ages = ages[np.append(True, ages[1:] > ages[:-1] * (1 + 1e-9))]
    hazard = model.cumulative_hazard(ages)
    slope = np.diff(np.log(np.maximum(hazard, 1e-300))) / np.diff(np.log(ages))
    bends = np.concatenate([[True], np.abs(np.diff(slope)) > 1e-7, [True]])
    study.rows.add("temp.hazard_curves", component=component, age=ages[bends], hazard=hazard[bends])


def _add_alternatives(study: Study, each: ComponentModel) -> None:
    for name, model in each.alternatives.items():
        reliability = model.reliability(study.ages)
        study.rows.add(
            "alternative_curves",
            component=each.name,
            curve=name,
            age=study.ages,
            reliability=reliability,
        )
    if (
        UNGUARDED in each.alternatives
        and each.basis == "claims"
        and each.modes
        and study.product.settings.analysis.rollup == "joint"
    ):
        guarded, free = (
            1 - each.alternatives[name].reliability(study.horizons) for name in ("joint", UNGUARDED)
        )
        for at in np.flatnonzero((free > 2 * guarded) | (guarded > 2 * free))[-1:]:
            message = (
                "Its late mode has barely begun, so it is extrapolated with caution:"
                f" {guarded[at]:.2%} fail by age {study.horizons[at]:g}. The unguarded two-mode"
                f" curve gives {free[at]:.2%}."
            )
            study.rows.notice("warning", "guarded_extrapolation", message, each.name)
