"""A product's alerts, within its share of the project's false-alarm budget."""

from dataclasses import replace

import numpy as np

from warranty.clock import as_day
from warranty.cohorts.alerts import COHORT, KINDS, STEP, TARGET, Alert, Threshold
from warranty.cohorts.excess import excess_to_come
from warranty.cohorts.marts.alert_causes import AlertCauses
from warranty.cohorts.monitor import Monitor
from warranty.cohorts.targets import target_alert
from warranty.study.cells import NEVER
from warranty.study.product import Component, Product
from warranty.study.study import Study

_HIGHEST_LEVEL = 0.01
# A step's date is an estimate, which may move by a few periods after it was marked as known.
_STEP_MOVES_BY = 3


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
        if missed := target_alert(study, component):
            found[name].append(missed)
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
    clock, found = product.field.clock, alerts_of(study)
    causes = AlertCauses(study, product.attributed) if product.attributed else None
    for component in product.components:
        name, price = component.name, study.pricing(component.name).mean
        for alert in found.get(name, []):
            first, last = (clock.first_day(p, clock.period_kind) for p in (alert.first, alert.last))
            key = {"component": name, "kind": alert.kind, **clock.dated("period", first)}
            target = component.settings.target if alert.kind == TARGET else None
            study.rows.add(
                "alerts",
                **key,
                **clock.dated("last_period", last),
                period_length=None if clock.is_numbered else clock.period_kind,
                observed=alert.observed,
                expected=alert.expected,
                p_value=alert.p_value,
                excess_to_come=alert.excess_to_come,
                excess_cost=alert.excess * price,
                cost_to_come=alert.excess_to_come * price,
                claims_per_1000=alert.per_1000,
                target_per_1000=target and target.claims_per_1000,
                target_age=target and target.age,
                note=_note(product, component, alert),
                **(causes.driver_columns(name, alert) if causes else {}),
            )
            if causes:
                causes.add_values(name, alert, key)


def _note(product: Product, component: Component, alert: Alert) -> str | None:
    """Return the user's note, if the settings mark this alert as known."""
    assert product.field
    clock = product.field.clock
    first = alert.first - (_STEP_MOVES_BY if alert.kind == STEP else 0)
    for known in component.settings.known_alerts:
        is_then = known.period is None or (
            first <= clock.period(as_day(known.period), clock.period_kind) <= alert.last
        )
        if is_then and known.kind in (None, alert.kind) and product.is_named(known.product):
            return known.note
    return None


def _is_dated_in_batches(product: Product) -> bool:
    """Say whether failures crowd into many periods of which no two are neighbours."""
    cells = [each.cells.where(each.cells.failures > 0) for each in product.components]
    periods = np.unique(np.concatenate([[], *(each.start + each.age for each in cells)]))
    failures = sum(each.failures.sum() for each in cells)
    return len(periods) >= 6 and failures >= 3 * len(periods) and np.diff(periods).min() > 1
