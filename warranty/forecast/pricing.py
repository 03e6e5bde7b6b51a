"""What claims to come cost, at a price and its trend."""

from dataclasses import dataclass, field

import numpy as np

from warranty.forecast.cost import Price
from warranty.forecast.cost_trend import CostTrend
from warranty.forecast.discount import discount_factors
from warranty.forecast.projection import Claims
from warranty.life.draws import DRAWS, Draws
from warranty.life.table import Floats

# A faster change in past costs is more likely a new price list than a lasting trend.
MOST_INFLATION = 0.15


@dataclass(frozen=True)
class Pricing:
    price: Price | None = None
    source: str | None = None
    trend: CostTrend = field(default_factory=CostTrend.flat)
    # The yearly rate from today on. Without one, the trend's own goes on.
    given_inflation: float | None = None
    years_per_unit: float = 1.0

    @property
    def mean(self) -> float:
        """The cost of a claim so far; NaN without a price."""
        return self.price.mean if self.price else np.nan

    @property
    def past_inflation(self) -> float:
        return float(np.expm1(self.trend.slopes[0]))

    @property
    def inflation(self) -> float:
        if self.given_inflation is None:
            return float(np.clip(self.past_inflation, -MOST_INFLATION, MOST_INFLATION))
        return self.given_inflation

    @property
    def growth_with_age(self) -> float:
        """By what share a claim on a unit one year older costs more."""
        return float(np.expm1(self.trend.slopes[1]))

    def today(self, ages: Floats) -> Floats:
        """Return what a claim costs today, at some ages."""
        return self.mean * self.trend.today(ages * self.years_per_unit)

    def cost_of(self, claims: Claims) -> Floats:
        """Return the cumulative cost at each of the claims' times."""
        return np.cumsum(self._costs(claims))

    def present_value(self, claims: Claims, spot_rates: list[float]) -> float:
        years = claims.middles * self.years_per_unit
        return float(self._costs(claims) @ discount_factors(years, spot_rates))

    def cost_draws(self, claims: Claims, paid: Draws, rng: np.random.Generator) -> Draws:
        """Return draws of the claims' whole cost, from draws of their number."""
        if not (price := self.price):
            return Draws(np.full((DRAWS, 1), np.nan))
        dearer = self._times_dearer(claims)
        return paid.map(lambda counts: (dearer * price.total_draws(counts[:, 0], rng))[:, None])

    def _costs(self, claims: Claims) -> Floats:
        rise = (1 + self.inflation) ** (claims.middles * self.years_per_unit)
        return np.diff(claims.paid, prepend=0) * self.today(claims.ages) * rise

    def _times_dearer(self, claims: Claims) -> Floats | float:
        """Return draws of the coming claims' mean cost, over the mean cost so far."""
        costs = self._costs(claims)
        if not costs.sum() > 0:
            return 1.0
        # A given inflation leaves only the trend up to today in doubt.
        times = claims.middles if self.given_inflation is None else np.zeros(len(costs))
        time, age = np.array([times, claims.ages]) @ costs / costs.sum() * self.years_per_unit
        return costs.sum() / (claims.paid[-1] * self.mean) * self.trend.error_at(time, age)
