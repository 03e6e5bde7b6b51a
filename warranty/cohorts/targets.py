"""Hold a component's claims per 1,000 at a stated age against its target."""

import numpy as np

from warranty.cohorts.alerts import MIN_FAILURES, TARGET, Alert
from warranty.cohorts.lines import month_of
from warranty.cohorts.product_rates import rates_at
from warranty.study.cells import NEVER
from warranty.study.product import Component
from warranty.study.study import Study

# The latest builds are judged together, as one alone is too often high by chance.
_LATEST_BUILDS = 3


def target_alert(study: Study, component: Component) -> Alert | None:
    """Return an alert for the latest builds if they exceed the target, or for all if those do.

    Its `observed` and `expected` are the claims so far, and the part that the target allows.
    """
    field, target = study.product.field, component.settings.target
    if field is None or target is None or not field.cells.units[field.cells.start != NEVER].any():
        return None
    builds, (rates,) = rates_at(study, [component], np.array([target.age]))
    cells = field.cells.where(field.cells.units > 0)
    units = np.bincount(np.searchsorted(builds, month_of(cells.built, field.clock)), cells.units)
    per_unit, allowed = rates.claims[:-1, 0], target.claims_per_1000 / 1000

    first, rate = 0, float(rates.claims[-1, 0])
    if rate <= allowed:
        latest = slice(-_LATEST_BUILDS, None)
        if np.average(per_unit[latest], weights=units[latest]) <= allowed:
            return None
        # The builds from which on the excess is greatest.
        first = int(np.argmax(np.cumsum((units * (per_unit - allowed))[::-1])[::-1]))
        rate = float(np.average(per_unit[first:], weights=units[first:]))

    claims = component.cells
    is_counted = month_of(claims.built, field.clock) >= builds[first]
    is_counted &= claims.age_from < target.age
    so_far = float((claims.failures + claims.repeats)[is_counted].sum())
    if so_far < MIN_FAILURES:
        return None
    expected = so_far * allowed / rate
    built = cells.built[month_of(cells.built, field.clock) >= builds[first]]
    return Alert(
        kind=TARGET,
        first=int(built.min()),
        last=int(built.max()),
        observed=so_far,
        expected=expected,
        p_value=np.nan,
        excess_to_come=max((rate - allowed) * units[first:].sum() - (so_far - expected), 0),
        per_1000=1000 * rate,
    )
