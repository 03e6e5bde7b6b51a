"""One component's claims to come: whose they are, how many, and at what price."""

from dataclasses import dataclass, replace

import numpy as np

from warranty.exposure.fleet import Fleet
from warranty.forecast.claims import (
    Cover,
    Expected,
    count_draws,
    expected_claims,
    expected_draws,
    new_unit,
)
from warranty.forecast.cost import Loading, Price
from warranty.life.draws import DRAWS
from warranty.life.model import LifeModel
from warranty.life.table import Floats
from warranty.study.study import ComponentModel, Study, one_copy
from warranty.systems.diagram import working_copies


@dataclass(frozen=True)
class Outlook:
    """It counts whole units where claims do; else single parts, each of which can fail."""

    modelled: ComponentModel
    model: LifeModel
    # What one unit of the product adds to its fleet.
    per_unit: float
    survivors: Fleet
    cover: Cover
    loading: Loading
    price: Price | None
    price_source: str | None

    def scaled(self, model_of_all_copies: LifeModel) -> LifeModel:
        component = self.modelled.component
        return (
            model_of_all_copies
            if component.from_claims
            else one_copy(component, model_of_all_copies)
        )

    def expected(self, fleet: Fleet, ahead: Floats, model: LifeModel | None = None) -> Expected:
        return expected_claims(model or self.model, fleet, ahead, self.cover)

    def expected_past(self, age: float, fleet: Fleet, ahead: Floats) -> Floats:
        """Return the cumulative claims expected at ages past this one."""
        if age >= self.cover.limit:
            return np.zeros(len(ahead))
        whole, younger = (
            expected_claims(self.model, fleet, ahead, cover).first_failures
            for cover in (self.cover, replace(self.cover, limit=age))
        )
        return np.maximum(whole - younger, 0)

    def counts(
        self, fleet: Fleet, ahead: Floats, predictor: LifeModel, rng: np.random.Generator
    ) -> Floats:
        """Return draws of cumulative claims, uncertain in both the fit and the count."""
        if not len(fleet.age):
            return np.zeros((len(ahead), DRAWS)).T  # Laid out as draws are.
        expected = expected_draws(self.scaled(predictor), fleet, ahead, self.cover)
        return count_draws(expected, fleet.units.sum(), rng)

    def of_new_unit(self, warranties: Floats, model: LifeModel | None = None) -> Expected:
        """Return the claims of one unit of the product, under warranties of these lengths."""
        return expected_claims(
            model or self.model,
            new_unit(self.per_unit),
            warranties,
            Cover(covered=self.cover.covered),
        )

    def cost_of_new_unit(self, warranties: Floats, model: LifeModel | None = None) -> Floats:
        """Return its cost. A longer warranty first covers what goodwill pays for now."""
        expected = self.of_new_unit(
            np.append(warranties, min(self.cover.limit, warranties.max())), model
        )
        with_goodwill = self.cost(expected)
        without = replace(self, loading=replace(self.loading, goodwill=0.0)).cost(expected)
        longer = np.maximum(without[:-1], with_goodwill[-1])
        return np.where(warranties > self.cover.limit, longer, with_goodwill[:-1])

    def cost(self, expected: Expected) -> Floats:
        return self.loading.paid(expected) * (self.price.mean if self.price else np.nan)


def outlooks(study: Study) -> list[Outlook]:
    pooled = Price.of([each.component.totals for each in study.models.values()])
    common = study.product.settings.forecast.cost
    at_work = working_copies(study.system.diagram) if study.system else {}
    found = []
    for each in study.models.values():
        component = each.component
        prices = {
            "given": None if component.settings.cost is None else Price(component.settings.cost),
            "claims": Price.of([component.totals]),
            "default": None if common is None else Price(common),
            "product average": pooled,
        }
        source = next((name for name, price in prices.items() if price), None)
        per_unit = 1 if component.from_claims else at_work.get(each.name, component.quantity)
        model = each.model if component.from_claims else each.part
        cover = Cover(component.limit, study.exposure.covered)
        survivors = _survivors(study, each, model, per_unit, cover)
        loading = Loading.of(component.totals, component.table, model)
        found.append(
            Outlook(
                each, model, per_unit, survivors, cover, loading, prices.get(source or ""), source
            )
        )
    return found


def claimed_by(model: LifeModel, ages: Floats, cover: Cover) -> Floats:
    """Return the share of units that have claimed by each age."""
    return expected_claims(model, new_unit(), ages, cover).first_failures


def _survivors(
    study: Study, each: ComponentModel, model: LifeModel, per_unit: float, cover: Cover
) -> Fleet:
    component, exposure = each.component, study.exposure
    if component.survivors is not None:
        fleet = component.survivors + exposure.unsold.under(component.own_limit)
    elif component.table and not study.product.field:
        # Beside production, a ready life table is only a sample; without, it is the fleet.
        running = component.table.where(~component.table.failed)
        fleet = Fleet(running.age_from, running.count)
    else:
        known = exposure.known.under(component.own_limit)
        fleet = known.times(per_unit * (1 - claimed_by(model, known.age, cover)))
    return fleet.where(fleet.age < np.minimum(fleet.limit, cover.limit))


def future_units(study: Study) -> Fleet:
    """Return the units planned to enter service, by their negative age now."""
    settings = study.product.settings
    plan, periods = settings.forecast.future_units, settings.forecast.periods
    units = np.array(plan[:periods] if isinstance(plan, list) else [plan] * periods, dtype=float)
    entry = settings.forecast.step * (
        np.arange(len(units)) + (settings.analysis.ages == "midpoint") / 2
    )
    return Fleet(-entry, units).delayed(study.exposure.delay, study.exposure.step)
