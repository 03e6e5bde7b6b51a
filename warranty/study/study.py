"""A product once each of its components has a life model: what every result is read from."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from warranty.cohorts.effects.component import ComponentEffects
from warranty.exposure.product import Exposure
from warranty.forecast.pricing import Pricing
from warranty.life.fit import Fit
from warranty.life.fixed_shape import FixedShape
from warranty.life.model import Competing, LifeModel, Scaled
from warranty.life.table import Floats
from warranty.settings.section import name_key
from warranty.study.product import Component, Product
from warranty.study.rows import Rows
from warranty.systems.system import System

Basis = Literal["claims", "claims with opinion", "opinion", "fmea", "test", "supplied"]


@dataclass(frozen=True)
class Shape:
    best: float
    lower: float
    upper: float


@dataclass(frozen=True)
class ComponentModel:
    """A component with the life model that systems, forecasts and the report use."""

    component: Component
    model: LifeModel  # Of all its copies in one unit of the product, in series.
    basis: Basis
    description: str
    # The single distribution that the data were fitted with, if they allow one.
    fit: Fit | None = None
    # What could stand in for `model`, by name: other roll-ups, or the claims alone.
    alternatives: dict[str, LifeModel] = field(default_factory=dict)
    # Its modes, the early one first, where it has several.
    modes: tuple[LifeModel, ...] | None = None
    # The lognormal that would stand in for a single fitted distribution.
    lognormal: LifeModel | None = None
    # The Weibull of assumed shape that its life table was fitted with, if the model rests on one.
    assumed: FixedShape | None = None
    # Whether effects have reshaped `model`, so that a poor plain fit no longer harms it.
    has_effects: bool = False
    adjusted_shape: Shape | None = None  # Of a single Weibull, once they are allowed for.

    @property
    def name(self) -> str:
        return self.component.name

    @property
    def is_fitted(self) -> bool:
        return self.basis == "claims" and self.fit is not None

    @property
    def part(self) -> LifeModel:
        return one_copy(self.component, self.model)

    @property
    def extra_failure(self) -> LifeModel | None:
        """What one more failure would add to the model, where its bounds must allow for one."""
        return all_copies(self.component, self.assumed.extra_failure) if self.assumed else None

    def with_extra_failure(self) -> LifeModel:
        return Competing((self.model, self.extra_failure)) if self.extra_failure else self.model


def one_copy(component: Component, model: LifeModel) -> LifeModel:
    return model if component.quantity == 1 else Scaled(model, 1 / component.quantity)


def all_copies(component: Component, model_of_table: LifeModel) -> LifeModel:
    copies = component.quantity / component.copies_in_table
    return model_of_table if copies == 1 else Scaled(model_of_table, copies)


@dataclass(frozen=True)
class Study:
    product: Product
    exposure: Exposure
    models: dict[str, ComponentModel]
    system: System | None  # None if no component in the system has a model.
    horizons: list[float]
    ages: Floats  # The grid of every curve; the horizons are on it.
    rows: Rows
    prices: dict[str, Pricing]  # Of each component that has a model.
    # For each component whose claims are enough to fit; none under the pooled forecast.
    effects: dict[str, ComponentEffects] = field(default_factory=dict)
    # The product as it was known at the last closing date, for the roll-forward.
    at_opening: "Study | None" = None

    @property
    def confidence(self) -> float:
        return self.product.settings.analysis.confidence

    @cached_property
    def is_horizon(self) -> Floats:
        return np.isin(self.ages, self.horizons)

    @cached_property
    def shares_of_extra_failure(self) -> dict[str, float]:
        """Share one failure among the unfitted components, by the hazard that it adds to each."""
        rises = {
            name: each.extra_failure.cumulative_hazard(np.array(self.horizons))[-1]
            for name, each in self.models.items()
            if each.extra_failure and not each.fit
        }
        total = sum(rises.values())
        return {name: rise / total if total else 1 / len(rises) for name, rise in rises.items()}

    @property
    def parts(self) -> dict[str, LifeModel]:
        """The model of one copy of each component."""
        return {name: each.part for name, each in self.models.items()}

    @property
    def in_system(self) -> list[ComponentModel]:
        names = (
            {name for each in self.system.elements for name in each.components}
            if self.system
            else ()
        )
        return [each for each in self.models.values() if each.name in names]

    def observed_to(self, members: list[ComponentModel]) -> float:
        """Return the age past which a result that rests on these components is extrapolated.

        A model from outside the field is not judged by the field, so it takes the product's age.
        """
        ages = [table.oldest_age for each in members if (table := each.component.table)]
        return min(ages, default=self.product.oldest_age) * (1 + 1e-9)

    def pricing(self, component: str) -> Pricing:
        return self.prices.get(component) or Pricing()

    def named(self, name: str) -> ComponentModel | None:
        return next((m for key, m in self.models.items() if name_key(key) == name_key(name)), None)


def basis_of(members: list[ComponentModel]) -> str:
    return ", ".join(sorted({each.basis for each in members}))
