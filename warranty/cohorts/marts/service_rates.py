"""Claims per 1,000 and cost per unit, by build period and months in service."""

import numpy as np

from warranty.clock import months_in
from warranty.cohorts.product_rates import rates_at
from warranty.cohorts.service_rates import Rates
from warranty.study.cells import NEVER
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
    builds, own = rates_at(study, components, months * clock.length(kind))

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


def _whole_product(own: list[Rates]) -> Rates:
    # A component without claims needs no price.
    claiming = [each for each in own if each.claims.any()] or own
    return Rates(
        np.sum([each.claims for each in own], axis=0),
        np.sum([each.cost for each in claiming], axis=0),
        np.any([each.is_projected for each in own], axis=0),
    )
