"""What the reader must know of the prices behind a forecast."""

import numpy as np

from warranty.forecast.claim_model import ClaimModel
from warranty.forecast.outcome import Outcome
from warranty.forecast.pricing import MOST_INFLATION
from warranty.study.study import Study
from warranty.words import listing

_WORTH_TELLING = 0.03  # The share by which a trend moves the cost of the claims to come.


def add_cost_notices(study: Study, every: list[ClaimModel], outcomes: list[Outcome]) -> None:
    _warn_of_prices(study, every)
    _warn_of_years(study)
    _warn_of_steep_trends(study, every)
    _note_trend(study, every, outcomes)


def _warn_of_prices(study: Study, every: list[ClaimModel]) -> None:
    unpriced = [c.modelled.name for c in every if c.pricing.source in ("product average", None)]
    if not unpriced or not any(claims.pricing.price for claims in every):
        return
    consequence = "the product's average stands in"
    if any(claims.pricing.price is None for claims in every):
        consequence = "the product's total cost is unknown"
    message = (
        f"No cost is known for {listing(unpriced)}, so {consequence}. Set `cost` under"
        " [components.NAME]."
    )
    study.rows.notice("warning", "no_cost", message)


def _warn_of_years(study: Study) -> None:
    settings = study.product.settings
    is_needed = settings.costs.inflation is not None or settings.costs.spot_rates
    if is_needed and settings.analysis.days_per_unit is None:
        message = (
            f"Inflation and discount are yearly rates, and a year of {settings.analysis.unit} is"
            " unknown, so 12 of them count as one. If that is wrong, set `unit` under [analysis]"
            " to day, week, month, quarter or year."
        )
        study.rows.notice("warning", "year_unknown", message)


def _warn_of_steep_trends(study: Study, every: list[ClaimModel]) -> None:
    steep = [c.modelled.name for c in every if abs(c.pricing.past_inflation) > MOST_INFLATION]
    if steep and study.product.settings.costs.inflation is None:
        message = (
            f"The cost of a claim has changed by more than {MOST_INFLATION:.0%} a year in"
            f" {listing(steep, 3)}. From today on, {MOST_INFLATION:.0%} is assumed. To assume"
            " another rate, set `inflation` under [costs]."
        )
        study.rows.notice("warning", "steep_cost_trend", message)


def _note_trend(study: Study, every: list[ClaimModel], outcomes: list[Outcome]) -> None:
    paid = np.array([each.built.paid[-1] for each in outcomes])
    at_mean_cost = paid @ np.array([claims.pricing.mean for claims in every])
    if not at_mean_cost > 0:
        return
    change = sum(each.built.cost[-1] for each in outcomes) / at_mean_cost - 1
    if abs(change) >= _WORTH_TELLING:
        message = (
            f"The claims forecast cost {abs(change):.0%} {'more' if change > 0 else 'less'} each"
            " than those so far, as cost changes with the calendar and with the units' age."
        )
        study.rows.notice("note", "cost_trend", message)
