"""Which price each component's claims have, and how it has been moving."""

from collections.abc import Sequence

import numpy as np

from warranty.exposure.product import Exposure
from warranty.forecast.cost import Price
from warranty.forecast.cost_trend import CostTrend, PastCosts, fit_trends
from warranty.forecast.pricing import Pricing
from warranty.life.draws import generator
from warranty.study.cells import ClaimCells
from warranty.study.product import Component, Product


def prices_of(
    product: Product, exposure: Exposure, modelled: Sequence[Component]
) -> dict[str, Pricing]:
    """Return the first price that exists, for each component with a model."""
    settings, trends = product.settings, _trends(product, exposure)
    average = Price.of([each.totals for each in modelled])
    common = settings.forecast.cost
    found = {}
    for each in modelled:
        name, own = each.name, each.settings.cost
        prices = {
            "given": None if own is None else Price(own),
            "claims": Price.of([each.totals]),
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


def _trends(product: Product, exposure: Exposure) -> dict[str, CostTrend]:
    costed = [each for each in product.components if each.cells.costed_claims.any()]
    if product.settings.forecast.is_pooled or not costed:
        return {}
    years_per_unit = product.settings.analysis.years_per_unit
    reach = product.limit
    if reach == np.inf:
        reach = product.oldest_age + product.step_ends[-1]
    past = [_past_costs(each.cells, exposure, years_per_unit) for each in costed]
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
