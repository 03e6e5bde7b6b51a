"""How a component's life model becomes claims: of whole units or of parts, under which cover."""

from dataclasses import dataclass, replace

import numpy as np

from warranty.forecast.claims import Cover, Expected, expected_claims, new_unit
from warranty.forecast.cost import Loading
from warranty.forecast.pricing import Pricing
from warranty.life.model import LifeModel
from warranty.life.table import Floats
from warranty.study.study import ComponentModel, Study, one_copy
from warranty.systems.diagram import working_copies


@dataclass(frozen=True)
class ClaimModel:
    """It counts whole units where claims do; else single parts, each of which can fail."""

    modelled: ComponentModel
    model: LifeModel
    # What one unit of the product adds to its fleet.
    per_unit: float
    cover: Cover
    loading: Loading
    pricing: Pricing

    def scaled(self, model_of_all_copies: LifeModel) -> LifeModel:
        component = self.modelled.component
        if component.from_claims:
            return model_of_all_copies
        return one_copy(component, model_of_all_copies)

    def of_new_unit(self, warranties: Floats, model: LifeModel | None = None) -> Expected:
        """Return the claims of one unit of the product, under warranties of these lengths."""
        any_age = Cover(covered=self.cover.covered)
        return expected_claims(model or self.model, new_unit(self.per_unit), warranties, any_age)

    def cost_of_new_unit(self, warranties: Floats) -> Floats:
        """Return its cost. A longer warranty first covers what goodwill pays for now."""
        current = min(self.cover.limit, warranties.max())
        expected = self.of_new_unit(np.append(warranties, current))
        with_goodwill = self.cost(expected)
        without = replace(self, loading=replace(self.loading, goodwill=0.0)).cost(expected)
        longer = np.maximum(without[:-1], with_goodwill[-1])
        return np.where(warranties > self.cover.limit, longer, with_goodwill[:-1])

    def cost(self, expected: Expected) -> Floats:
        """Return the cost of these claims at today's prices."""
        ages = expected.summed_ages / np.maximum(expected.first_failures, 1e-300)
        return self.loading.paid(expected) * self.pricing.today(ages)


def claim_models(study: Study) -> list[ClaimModel]:
    at_work = working_copies(study.system.diagram) if study.system else {}
    found = []
    for name, each in study.models.items():
        component = each.component
        per_unit, model = 1, each.model
        if not component.from_claims:
            per_unit, model = at_work.get(name, component.quantity), each.part
        cover = Cover(component.limit, study.exposure.covered)
        loading = Loading.of(component.totals, component.table, model)
        found.append(ClaimModel(each, model, per_unit, cover, loading, study.prices[name]))
    return found
