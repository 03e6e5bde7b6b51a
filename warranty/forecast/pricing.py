"""Which price each component's claims have, and what claims to come cost at it."""

from dataclasses import dataclass, field

import numpy as np

from warranty.exposure.product import Exposure
from warranty.forecast.cost import Price
from warranty.forecast.cost_trend import CostTrend, PastCosts, fit_trends
from warranty.forecast.discount import discount_factors
from warranty.forecast.projection import Claims
from warranty.life.draws import DRAWS, Draws, generator
from warranty.life.table import Floats
from warranty.study.cells import ClaimCells
from warranty.study.study import Study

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


def prices_of(study: Study) -> dict[str, Pricing]:
    """Return the first price that exists, for each component with a model."""
    settings, trends = study.product.settings, _trends(study)
    average = Price.of([each.component.totals for each in study.models.values()])
    common = settings.forecast.cost
    found = {}
    for name, each in study.models.items():
        own = each.component.settings.cost
        prices = {
            "given": None if own is None else Price(own),
            "claims": Price.of([each.component.totals]),
            "default": None if common is None else Price(common),
            "product average": average,
        }
        source = next((source for source, price in prices.items() if price), None)
        found[name] = Pricing(
            price=prices[source] if source else None,
            source=source,
            trend=trends[name] if source == "claims" and name in trends else CostTrend.flat(),
            given_inflation=settings.costs.inflation,
            years_per_unit=settings.analysis.years_per_unit,
        )
    return found


def _trends(study: Study) -> dict[str, CostTrend]:
    product = study.product
    costed = [each for each in product.components if each.cells.costed_claims.any()]
    if product.settings.forecast.is_pooled or not costed:
        return {}
    years_per_unit = product.settings.analysis.years_per_unit
    reach = product.limit
    if reach == np.inf:
        reach = study.observed_to([]) + product.step_ends[-1]
    past = [_past_costs(each.cells, study.exposure, years_per_unit) for each in costed]
    trends = fit_trends(past, reach * years_per_unit, generator(product.name, "cost trend"))
    return {each.name: trend for each, trend in zip(costed, trends, strict=True)}


def _past_costs(cells: ClaimCells, exposure: Exposure, years_per_unit: float) -> PastCosts:
    """Goodwill is left out, as it is often paid in part, which is no trend with age."""
    assert exposure.field
    clock, cells = exposure.field.clock, cells.where(cells.goodwill == 0)
    mean_lag, mean_delay = (
        exposure.step * (shares @ np.arange(len(shares)))
        for shares in (exposure.lag, exposure.delay)
    )
    now = clock.last_period + clock.share_passed(clock.period_kind)
    failed = (cells.start + cells.age + 0.5 - now) * clock.length(clock.period_kind)
    age = (cells.age_from + cells.age_to) / 2 - np.where(cells.sale_is_unknown, mean_lag, 0)
    # Claims to come are dated by their report, so these are too.
    when = np.column_stack([failed + mean_delay, np.maximum(age, 0)]) * years_per_unit
    return PastCosts(when, cells.costed_rows, cells.costed_claims, cells.cost, cells.squared_cost)
