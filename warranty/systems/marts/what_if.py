"""What a change of design would do to a new unit's reliability, claims and cost."""

import numpy as np

from warranty.errors import RefusedInput
from warranty.forecast.outlook import Outlook, outlooks
from warranty.life.model import LifeModel, Scaled
from warranty.life.table import Floats
from warranty.settings.design import Scenario
from warranty.study.study import Study, basis_of, one_copy
from warranty.systems.build import build_system
from warranty.systems.diagram import duplicated


def add_what_ifs(study: Study) -> None:
    scenarios = {
        name: scenario
        for name, scenario in study.product.settings.what_if.items()
        if study.product.is_named(scenario.product) and any(map(study.named, scenario.components))
    }
    if not scenarios or (system := study.system) is None:
        return
    every = outlooks(study)
    ages = np.unique(
        [age for age in (*study.horizons, study.product.limit) if age < np.inf]
    ).astype(float)
    models = {name: each.model for name, each in study.models.items()}
    claims, cost = _per_unit(every, models, set(), ages)
    for name, scenario in scenarios.items():
        changed = models | _changed_models(study, scenario)
        doubled = {each.name for part in scenario.duplicate if (each := study.named(part))}
        parts = {
            name: one_copy(study.models[name].component, model) for name, model in changed.items()
        }
        new_claims, new_cost = _per_unit(every, changed, doubled, ages)
        study.rows.add(
            "what_if",
            scenario=name,
            age=ages,
            reliability_before=system.reliability(ages),
            reliability=build_system(parts, duplicated(system.diagram, doubled)).reliability(ages),
            claims_per_unit_before=claims,
            claims_per_unit=new_claims,
            cost_per_unit_before=cost,
            cost_per_unit=new_cost,
            extrapolated=ages > study.observed_to(study.in_system),
            basis=basis_of(study.in_system),
        )


def _changed_models(study: Study, scenario: Scenario) -> dict[str, LifeModel]:
    changed: dict[str, LifeModel] = {}
    for name, mode in scenario.remove_mode.items():
        if each := study.named(name):
            if each.modes is None:
                raise RefusedInput(
                    f'what-if: "{each.name}" of {study.product.name} has one mode, so none'
                    " can be removed"
                )
            changed[each.name] = each.modes[mode == "early"]
    for name, factor in (*((name, 0.5) for name in scenario.halve), *scenario.scale.items()):
        if each := study.named(name):
            changed[each.name] = Scaled(changed.get(each.name, each.model), factor)
    return changed


def _per_unit(
    every: list[Outlook], models: dict[str, LifeModel], doubled: set[str], ages: Floats
) -> tuple[Floats, Floats]:
    """Return claims and cost by each age, within warranty. A spare can fail and be claimed too."""
    claims, cost = np.zeros(len(ages)), np.zeros(len(ages))
    for outlook in every:
        name = outlook.modelled.name
        expected = outlook.of_new_unit(
            np.minimum(ages, outlook.cover.limit), outlook.scaled(models[name])
        )
        claims += (1 + (name in doubled)) * expected.first_failures
        cost += (1 + (name in doubled)) * outlook.cost(expected)
    return claims, cost
