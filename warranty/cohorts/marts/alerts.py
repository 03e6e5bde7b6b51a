"""A product's alerts, within its share of the project's false-alarm budget."""

import numpy as np

from warranty.clock import as_date
from warranty.cohorts.alerts import COHORT, KINDS, Threshold
from warranty.cohorts.monitor import Monitor
from warranty.study.cells import NEVER
from warranty.study.product import Product
from warranty.study.study import Study

_HIGHEST_LEVEL = 0.01


def count_tests(product: Product) -> int:
    """Return how many periods are tested for this product, over all its components."""
    if (field := product.field) is None:
        return 0
    built = np.unique(field.cells.built[field.cells.start != NEVER])
    calendar = field.clock.last_period - int(built[0]) + 1 if len(built) else 0
    return (len(built) + calendar) * sum(each.totals.failures > 0 for each in product.components)


def add_alerts(study: Study) -> None:
    product, settings = study.product, study.product.settings.alerts
    if (field := product.field) is None or not product.alert_tests:
        return
    clock = field.clock
    level = min(settings.false_alarms / product.alert_tests, _HIGHEST_LEVEL)
    kinds: tuple[str, ...] = KINDS
    if _is_dated_in_batches(product):
        kinds = (COHORT,)
        message = (
            "Failure dates fall in separate heaps, as if entered in batches, so there are no"
            " calendar alerts."
        )
        study.rows.notice("note", "heaped_dates", message)
    failing = [each for each in product.components if each.totals.failures]
    monitors = {
        limit: Monitor(
            study.exposure.at_risk(limit), clock, Threshold(level, settings.min_ratio), kinds
        )
        for limit in {each.own_limit for each in failing}
    }
    for component in failing:
        modelled = study.models.get(component.name)
        for alert in monitors[component.own_limit].alerts(
            component.cells, study.effects.get(component.name), modelled.fit if modelled else None
        ):
            first = clock.first_day(alert.period, clock.period_kind)
            study.rows.add(
                "alerts",
                component=component.name,
                kind=alert.kind,
                period=None if clock.is_numbered else as_date(first),
                period_number=first if clock.is_numbered else None,
                period_length=None if clock.is_numbered else clock.period_kind,
                observed=alert.observed,
                expected=alert.expected,
                p_value=alert.p_value,
            )


def _is_dated_in_batches(product: Product) -> bool:
    """Say whether failures crowd into many periods of which no two are neighbours."""
    cells = [each.cells.where(each.cells.failures > 0) for each in product.components]
    periods = np.unique(np.concatenate([[], *(each.start + each.age for each in cells)]))
    failures = sum(each.failures.sum() for each in cells)
    return len(periods) >= 6 and failures >= 3 * len(periods) and np.diff(periods).min() > 1
