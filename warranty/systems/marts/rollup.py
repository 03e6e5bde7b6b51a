"""Reliability by age and life summaries, for components, subsystems and the system."""

from typing import Any

import numpy as np

from warranty.evidence.opinion import WITHOUT_OPINION
from warranty.life.life_bounds import b_life_band
from warranty.life.model import LifeModel
from warranty.life.summary import b_life, mean_life, outline_ages
from warranty.study.study import ComponentModel, Study, basis_of
from warranty.systems.bounds import bounded_component, bounded_subsystem, bounded_system
from warranty.systems.importance import component_ranks
from warranty.systems.rollup import (
    bends_of,
    component_doubts,
    subsystems,
    system_doubts,
    without_opinion,
)
from warranty.systems.system import System

B_LIVES = (1, 10, 50)
# The mean life is extrapolated if more than this share outlives the oldest age observed.
_OUTLIVING = 0.01


def add_rollup(study: Study) -> None:
    ranks = component_ranks(study.system, study.ages) if study.system else {}
    for name, each in study.models.items():
        model, rank = bounded_component(each), ranks.get(name)
        _add_curve(study, "component_reliability", model, [each], component=name, rank=rank)
        _add_lives(study, model, [each], "component", name)
        for curve, alternative in each.alternatives.items():
            _add_alternative(study, name, curve, alternative)
        study.rows.add_notices(component_doubts(study, each))
    for name, members in subsystems(study).items():
        model = bounded_subsystem(study, members)
        _add_curve(study, "subsystem_reliability", model, members, subsystem=name)
        _add_lives(study, model, members, "subsystem", name)
    if study.system:
        _add_system(study, study.system)


def _add_system(study: Study, system: System) -> None:
    members, model = study.in_system, bounded_system(study, system)
    is_warranty_end = study.ages == study.product.limit
    _add_curve(study, "system_reliability", model, members, is_warranty_end=is_warranty_end)
    _add_lives(study, model, members, "system", study.product.name)
    if by_claims := without_opinion(study, system):
        _add_alternative(study, None, WITHOUT_OPINION, by_claims)
    study.rows.add_notices(system_doubts(study))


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
    lives, outline = b_life(model, B_LIVES), outline_ages(model)
    lower, upper = b_life_band(model, B_LIVES, lives, study.confidence)
    oldest = study.observed_to(members)
    study.rows.add(
        "life_summary",
        level=level,
        name=name,
        measure=[*(f"B{percent}" for percent in B_LIVES), "mean"],
        life=np.append(lives, mean_life(model, outline)),
        lower=np.append(lower, np.nan),
        upper=np.append(upper, np.nan),
        extrapolated=np.append(lives > oldest, model.reliability(oldest)[0] > _OUTLIVING),
        basis=basis_of(members),
    )
    if level != "subsystem":
        # The SQL macros read any age between these points.
        ages, hazard = bends_of(model, outline, study.ages)
        component = name if level == "component" else None
        study.rows.add("temp.hazard_curves", component=component, age=ages, hazard=hazard)


def _add_alternative(study: Study, component: str | None, curve: str, model: LifeModel) -> None:
    study.rows.add(
        "alternative_curves",
        component=component,
        curve=curve,
        age=study.ages,
        reliability=model.reliability(study.ages),
    )
