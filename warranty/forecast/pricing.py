"""Which price each component's claims have, and what claims to come cost at it."""

from dataclasses import dataclass

import numpy as np

from warranty.forecast.cost import Price
from warranty.forecast.projection import Claims
from warranty.life.draws import DRAWS, Draws
from warranty.life.table import Floats
from warranty.study.study import Study


@dataclass(frozen=True)
class Pricing:
    price: Price | None = None
    source: str | None = None

    @property
    def mean(self) -> float:
        return self.price.mean if self.price else np.nan

    def cost_of(self, claims: Claims) -> Floats:
        """Return the cumulative cost at each of the claims' times; NaN without a price."""
        return claims.paid * self.mean

    def cost_draws(self, claims: Claims, paid: Draws, rng: np.random.Generator) -> Draws:
        """Return draws of the claims' whole cost, from draws of their number."""
        if not (price := self.price):
            return Draws(np.full((DRAWS, 1), np.nan))
        return paid.map(lambda counts: price.total_draws(counts[:, 0], rng)[:, None])


def prices_of(study: Study) -> dict[str, Pricing]:
    """Return the first price that exists, for each component with a model."""
    average = Price.of([each.component.totals for each in study.models.values()])
    common = study.product.settings.forecast.cost
    found = {}
    for name, each in study.models.items():
        own = each.component.settings.cost
        prices = {
            "given": None if own is None else Price(own),
            "claims": Price.of([each.component.totals]),
            "default": None if common is None else Price(common),
            "product average": average,
        }
        known = (Pricing(price, source) for source, price in prices.items() if price)
        found[name] = next(known, Pricing())
    return found
