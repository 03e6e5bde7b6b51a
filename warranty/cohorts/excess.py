"""How many more first failures an alert's cause will still bring.

They are counted to the end of the warranty or, without one, of the forecast.
"""

import numpy as np

from warranty.cohorts.alerts import CALENDAR, STEP, Alert
from warranty.cohorts.effects.expected import Effects
from warranty.cohorts.effects.findings import named_kinds, season_of
from warranty.exposure.fleet import Fleet
from warranty.forecast.claims import Cover, expected_claims
from warranty.study.cells import NEVER
from warranty.study.product import Component
from warranty.study.study import Study

_USUAL_PERIODS = 12  # Before a calendar alert, that give the level which it left.


def excess_to_come(study: Study, component: Component, alert: Alert) -> float:
    found = study.effects.get(component.name)
    effects = found.first_failures if found else None
    if alert.kind == CALENDAR:
        return _not_yet_reported(study, alert) + (_lingering(effects, alert) if effects else 0)
    if alert.kind == STEP and effects and effects.changes:
        # A step may touch some ages only, and its own curve says which.
        first = effects.grid.periods.of_cells(np.array(alert.first))
        nearest = min(effects.changes, key=lambda change: abs(change.first - first))
        if abs(nearest.first - first) <= 1:
            return max(nearest.added_to_come, 0)
    return alert.excess * _still_to_develop(study, component, alert)


def _still_to_develop(study: Study, component: Component, alert: Alert) -> float:
    """Return the claims to come of an alert's build periods, for each that they have made."""
    product, exposure = study.product, study.exposure
    if product.field is None or component.name not in study.models:
        return np.nan
    cells = product.field.cells.under(component.own_limit)
    cells = cells.where((alert.first <= cells.built) & (cells.built <= alert.last))
    model, cover = study.models[component.name].model, Cover(covered=exposure.covered)

    def claims(fleet: Fleet, ahead: float) -> float:
        return float(expected_claims(model, fleet, np.array([ahead]), cover).first_failures[0])

    def up_to(fleet: Fleet) -> float:
        return claims(Fleet(np.zeros(len(fleet.age)), fleet.units, fleet.covered_age), np.inf)

    watch = exposure.watch_of(cells)
    so_far = up_to(watch.ends) - up_to(watch.begins)
    staying, unsold = cells.where(cells.removed == NEVER), cells.where(~cells.is_started)
    fleet = exposure.watch_of(staying).ends + Fleet(
        np.zeros(len(unsold)), unsold.units, unsold.cover
    )
    surviving = fleet.times(model.reliability(fleet.covered_age))
    ahead = np.inf if component.limit < np.inf else product.step_ends[-1]
    return claims(surviving, ahead) / so_far if so_far > 0 else np.nan


def _not_yet_reported(study: Study, alert: Alert) -> float:
    """Return the excess of a calendar alert's own periods that the claims do not show yet."""
    at_risk = study.exposure.at_risk()
    within = (alert.first <= at_risk.calendar) & (at_risk.calendar <= alert.last)
    units, watched = at_risk.units[within].sum(), at_risk.watched[within].sum()
    return alert.excess * (units / watched - 1) if watched else 0.0


def _lingering(effects: Effects, alert: Alert) -> float:
    """Return what the forecast adds for a spell that has not ended."""
    grid = effects.grid
    first, last = grid.periods.of_cells(np.array([alert.first, alert.last])).tolist()
    if last < grid.periods.past - 1 or first == 0:
        return 0.0
    levels = effects.calendar.best
    if "season" in named_kinds(effects.fitted):
        levels = levels / season_of(effects)
    usual = np.exp(np.log(levels[:first][-_USUAL_PERIODS:]).mean())
    share = np.maximum(1 - usual / levels[effects.calendar_entries(grid.period)], 0)
    is_later = grid.period >= grid.periods.past
    return float(effects.expected[grid.is_built].sum(axis=0) @ (share * is_later * grid.in_all))
