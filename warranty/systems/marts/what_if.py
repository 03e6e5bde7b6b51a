"""Each scenario's new unit beside today's, as mart rows."""

import numpy as np

from warranty.forecast.claim_model import claim_models
from warranty.settings.design import Scenario
from warranty.study.study import Study, basis_of
from warranty.systems.scenarios import outcome_of, scenarios_of


def add_what_ifs(study: Study) -> None:
    scenarios, notices = scenarios_of(study)
    study.rows.add_notices(notices)
    if not scenarios or study.system is None:
        return
    ages = np.unique([age for age in (*study.horizons, study.product.limit) if age < np.inf])
    diagram, by_component = study.system.diagram, claim_models(study)
    before = outcome_of(study, diagram, by_component, Scenario(), ages)
    for name, scenario in scenarios.items():
        after = outcome_of(study, diagram, by_component, scenario, ages)
        study.rows.add(
            "what_if",
            scenario=name,
            age=ages,
            reliability_before=before.reliability,
            reliability=after.reliability,
            claims_per_unit_before=before.claims,
            claims_per_unit=after.claims,
            cost_per_unit_before=before.cost,
            cost_per_unit=after.cost,
            extrapolated=ages > study.observed_to(study.in_system),
            basis=basis_of(study.in_system),
        )
