"""A product's alerts, within its share of the project's false-alarm budget."""

from dataclasses import replace

import numpy as np

from warranty.clock import as_date
from warranty.cohorts.alerts import COHORT, KINDS, Alert, Threshold
from warranty.cohorts.excess import excess_to_come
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


def alerts_of(study: Study) -> dict[str, list[Alert]]:
    """Return the alerts of each component that has failed, by its name."""
    product, settings = study.product, study.product.settings.alerts
    if product.field is None or not product.alert_tests:
        return {}
    level = min(settings.false_alarms / product.alert_tests, _HIGHEST_LEVEL)
    threshold = Threshold(level, settings.min_ratio)
    kinds = (COHORT,) if _is_dated_in_batches(product) else KINDS
    failing = [each for each in product.components if each.totals.failures]
    monitors = {
        limit: Monitor(study.exposure.at_risk(limit), product.field.clock, threshold, kinds)
        for limit in {each.own_limit for each in failing}
    }
    found = {}
    for component in failing:
        monitor, name = monitors[component.own_limit], component.name
        if product.settings.forecast.is_pooled:
            alerts = monitor.period_by_period(component.cells)
        else:
            fit = study.models[name].fit if name in study.models else None
            alerts = monitor.alerts(component.cells, study.effects.get(name), fit)
        found[name] = [
            replace(each, excess_to_come=excess_to_come(study, component, each)) for each in alerts
        ]
    return found


def add_alerts(study: Study) -> None:
    product = study.product
    if product.field is None or not product.alert_tests:
        return
    if _is_dated_in_batches(product):
        message = (
            "Failure dates fall in separate heaps, as if entered in batches, so there are no"
            " calendar alerts."
        )
        study.rows.notice("note", "heaped_dates", message)
    clock = product.field.clock
    for component, alerts in alerts_of(study).items():
        for alert in alerts:
            first, last = (clock.first_day(p, clock.period_kind) for p in (alert.first, alert.last))
            study.rows.add(
                "alerts",
                component=component,
                kind=alert.kind,
                period=None if clock.is_numbered else as_date(first),
                period_number=first if clock.is_numbered else None,
                last_period=None if clock.is_numbered else as_date(last),
                last_period_number=last if clock.is_numbered else None,
                period_length=None if clock.is_numbered else clock.period_kind,
                observed=alert.observed,
                expected=alert.expected,
                p_value=alert.p_value,
                excess_to_come=alert.excess_to_come,
            )


def _is_dated_in_batches(product: Product) -> bool:
    """Say whether failures crowd into many periods of which no two are neighbours."""
    cells = [each.cells.where(each.cells.failures > 0) for each in product.components]
    periods = np.unique(np.concatenate([[], *(each.start + each.age for each in cells)]))
    failures = sum(each.failures.sum() for each in cells)
    return len(periods) >= 6 and failures >= 3 * len(periods) and np.diff(periods).min() > 1
