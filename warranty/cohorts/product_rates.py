"""The rates by time in service of a product's components, under their models and effects."""

from collections.abc import Sequence

import numpy as np

from warranty.clock import Clock
from warranty.cohorts.effects.component import ComponentEffects
from warranty.cohorts.lines import month_of
from warranty.cohorts.service_rates import Rates, ServiceGrid
from warranty.life.table import Floats
from warranty.study.cells import Integers
from warranty.study.product import Component
from warranty.study.study import Study


def rates_at(
    study: Study, components: Sequence[Component], times: Floats
) -> tuple[Integers, list[Rates]]:
    """Return the build months, and each component's rates up to these times in service."""
    assert study.product.field
    clock = study.product.field.clock
    # Where each time's month ends among the cells' periods of age: at one, unless they are weeks.
    half = 0.5 if clock.is_midpoint else 0.0
    places = (times + half * clock.length(clock.service_kind)) / clock.length(
        clock.period_kind
    ) - half
    # Claims of later ages shape the projections too, and must not be counted at the last age.
    oldest = max(
        np.ceil(places[-1] - 1e-9), *(each.cells.age.max(initial=0) for each in components)
    )
    grids = {
        limit: ServiceGrid(study.exposure, limit, int(oldest) + 1)
        for limit in {each.own_limit for each in components}
    }
    builds = next(iter(grids.values())).builds
    found = []
    for each in components:
        modelled = study.models.get(each.name)
        rates = grids[each.own_limit].rates(
            each.cells,
            modelled.model if modelled else None,
            _build_factors(study.effects.get(each.name), builds, clock),
            study.pricing(each.name),
        )
        found.append(_at(rates, places))
    return builds, found


def _build_factors(effects: ComponentEffects | None, months: Integers, clock: Clock) -> Floats:
    if effects is None:
        return np.ones(len(months))
    periods = effects.first_failures.grid.periods
    firsts = month_of(periods.first_cells, clock)
    factors = effects.first_failures.build_with_changes.best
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
