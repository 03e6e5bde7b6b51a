"""Claims per 1,000 and cost per unit, by build period and months in service."""

import numpy as np

from warranty.clock import Clock, months_in
from warranty.cohorts.effects.component import ComponentEffects
from warranty.cohorts.lines import month_of
from warranty.cohorts.service_rates import Rates, ServiceGrid
from warranty.forecast.pricing import Pricing, prices_of
from warranty.life.table import Floats
from warranty.study.cells import NEVER, Integers
from warranty.study.product import Component, Field
from warranty.study.study import Study

# Lines reach at most this many months, or numbered periods, past the oldest unit's age.
_FURTHEST_AHEAD = 240


def add_service_rates(study: Study) -> None:
    field = study.product.field
    components = [each for each in study.product.components if each.from_claims]
    if field is None or not components or not field.cells.units[field.cells.start != NEVER].any():
        return
    clock, kind = field.clock, field.clock.service_kind
    months = np.arange(_last_month(study, field, components) + 1)
    # Where each month ends among the cells' periods of age: at one of them, unless they are weeks.
    half = 0.5 if clock.is_midpoint else 0.0
    places = (months + half) * clock.length(kind) / clock.length(clock.period_kind) - half
    grids = {
        limit: ServiceGrid(study.exposure, limit, int(np.ceil(places[-1] - 1e-9)) + 1)
        for limit in {each.own_limit for each in components}
    }
    builds, prices = next(iter(grids.values())).builds, prices_of(study)
    own = []
    for each in components:
        modelled = study.models.get(each.name)
        rates = grids[each.own_limit].rates(
            each.cells,
            modelled.model if modelled else None,
            _build_factors(study.effects.get(each.name), builds, clock),
            prices.get(each.name, Pricing()),
        )
        own.append(_at(rates, places))

    first_days = [*(clock.first_day(built, kind) for built in builds.tolist()), None]
    study.rows.add(
        "meta.service_points",
        is_numbered=clock.is_numbered,
        built=[[day for day in first_days for _ in months]],
        months_in_service=[np.tile(months * max(months_in(kind), 1), len(first_days))],
    )
    lines = [_whole_product(own), *own]
    study.rows.add(
        "meta.service_lines",
        component=[None, *(each.name for each in components)],
        claims_per_1000=[(1000 * each.claims).round(6).ravel() for each in lines],
        cost_per_unit=[each.cost.round(9).ravel() for each in lines],
        is_projected=[each.is_projected.ravel() for each in lines],
    )


def _last_month(study: Study, field: Field, components: list[Component]) -> int:
    """Lines end with the longest cover; without one, at the oldest age or the last horizon."""
    clock, length = field.clock, field.clock.length(field.clock.service_kind)
    periods = clock.last_period - field.cells.start[field.cells.units > 0].min()
    oldest = periods * clock.length(clock.period_kind)
    unlimited = max([oldest, *(study.product.settings.analysis.horizons or [])])
    end = max(each.limit if each.limit < np.inf else unlimited for each in components)
    return int(np.ceil(min(end / length, oldest / length + _FURTHEST_AHEAD) - 1e-9))


def _build_factors(effects: ComponentEffects | None, months: Integers, clock: Clock) -> Floats:
    if effects is None:
        return np.ones(len(months))
    periods = effects.first_failures.grid.periods
    firsts = month_of(periods.first_cells, clock)
    factors = effects.first_failures.build_with_changes().best
    return factors[np.clip(np.searchsorted(firsts, months, side="right") - 1, 0, len(factors) - 1)]


def _at(rates: Rates, places: Floats) -> Rates:
    """Read the rates at these places among their ages, by a straight line between two."""
    before, after = (edge(places.round(9)).astype(int) for edge in (np.floor, np.ceil))
    part = places - before
    claims, cost = (
        sums[:, before] + part * (sums[:, after] - sums[:, before])
        for sums in (rates.claims, rates.cost)
    )
    return Rates(claims, cost, rates.is_projected[:, after])


def _whole_product(own: list[Rates]) -> Rates:
    # A component without claims needs no price.
    claiming = [each for each in own if each.claims.any()] or own
    return Rates(
        np.sum([each.claims for each in own], axis=0),
        np.sum([each.cost for each in claiming], axis=0),
        np.any([each.is_projected for each in own], axis=0),
    )
