"""What a change of design would do to a new unit's reliability, claims and cost."""

from dataclasses import dataclass

import numpy as np

from warranty.errors import RefusedInput
from warranty.forecast.claim_model import ClaimModel
from warranty.life.model import Competing, LifeModel, Scaled
from warranty.life.table import Floats
from warranty.notices import Notice
from warranty.settings.design import Scenario
from warranty.study.study import ComponentModel, Study, one_copy
from warranty.systems.build import build_system
from warranty.systems.diagram import Node, duplicated
from warranty.words import listing


@dataclass(frozen=True)
class NewUnit:
    """A new unit by age. Claims and cost are those within warranty."""

    reliability: Floats
    claims: Floats
    cost: Floats


def scenarios_of(study: Study) -> tuple[dict[str, Scenario], list[Notice]]:
    """Return the scenarios that change this product, and warn of changes that cannot be made.

    A scenario that names no product is meant only for those that have its components.
    """
    scenarios, notices = {}, []
    for name, scenario in study.product.settings.what_if.items():
        if not study.product.is_named(scenario.product):
            continue
        missing = [each for each in scenario.components if not study.named(each)]
        if len(missing) < len(scenario.components):
            scenarios[name] = scenario
        if not scenario.components:
            message = f'The scenario "{name}" changes nothing, so it has no result.'
            notices.append(Notice("warning", "what_if", message))
        elif missing and (scenario.product or name in scenarios):
            message = f'The scenario "{name}" cannot change {listing(missing)}: no model here.'
            notices.append(Notice("warning", "what_if", message))
    return scenarios, notices


def outcome_of(
    study: Study, diagram: Node, claim_models: list[ClaimModel], scenario: Scenario, ages: Floats
) -> NewUnit:
    models = _changed_models(study, scenario)
    doubled = {each.name for name in scenario.duplicate if (each := study.named(name))}
    parts = {name: one_copy(study.models[name].component, model) for name, model in models.items()}
    claims, cost = np.zeros(len(ages)), np.zeros(len(ages))
    for claim_model in claim_models:
        name = claim_model.modelled.name
        covered_ages = np.minimum(ages, claim_model.cover.limit)
        expected = claim_model.of_new_unit(covered_ages, claim_model.scaled(models[name]))
        # A spare can fail and be claimed too.
        copies = 2 if name in doubled else 1
        claims += copies * expected.first_failures
        cost += copies * claim_model.cost(expected)
    reliability = build_system(parts, duplicated(diagram, doubled)).reliability(ages)
    return NewUnit(reliability, claims, cost)


def _changed_models(study: Study, scenario: Scenario) -> dict[str, LifeModel]:
    models = {name: each.model for name, each in study.models.items()}
    for name, mode in scenario.remove_mode.items():
        if each := study.named(name):
            models[each.name] = _without_mode(study, each, mode)
    factors = [(name, 0.5) for name in scenario.halve] + list(scenario.scale.items())
    for name, factor in factors:
        if each := study.named(name):
            models[each.name] = Scaled(models[each.name], factor)
    return models


def _without_mode(study: Study, modelled: ComponentModel, mode: str) -> LifeModel:
    if modelled.modes is None:
        raise RefusedInput(
            f'what-if: "{modelled.name}" of {study.product.name} has one mode, so none can be'
            " removed"
        )
    return Competing(modelled.modes[1:] if mode == "early" else modelled.modes[:-1])
