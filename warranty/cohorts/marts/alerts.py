"""A product's alerts, within its share of the project's false-alarm budget."""

import numpy as np

from warranty.clock import as_date
from warranty.cohorts.alerts import KINDS, Grid
from warranty.life.table import Floats
from warranty.study.product import Field, Product
from warranty.study.study import Study


def count_tests(product: Product) -> int:
    """Return how many periods are tested for this product, over all its components."""
    if (units := product.field) is None or not len(built := units.cell_units["built"]):
        return 0
    calendar = units.clock.period(units.clock.as_of, units.clock.bucket) - int(built.min()) + 1
    return (len(np.unique(built)) + calendar) * sum(
        bool(each.cell_failures) for each in product.components
    )


def add_alerts(study: Study) -> None:
    product, settings = study.product, study.product.settings.alerts
    if (units := product.field) is None or not product.alert_tests:
        return
    clock, cells = units.clock, units.cell_units
    last = clock.period(clock.as_of, clock.bucket)
    grid = Grid(
        cells["built"], cells["start"], cells["units"], last, _seen(units, study.exposure.delay)
    )
    level = min(settings.false_alarms / product.alert_tests, 0.01)
    kinds: tuple[str, ...] = KINDS
    if _is_dated_in_batches(product):
        kinds = ("cohort",)
        message = (
            "Failure dates fall in separate heaps, as if entered in batches, so there are no"
            " calendar alerts."
        )
        study.rows.notice("note", "heaped_dates", message)
    for component in product.components:
        if not (failures := component.cell_failures):
            continue
        for alert in grid.alerts(
            **failures, level=level, min_ratio=settings.min_ratio, kinds=kinds
        ):
            first = clock.first_day(alert.period, clock.bucket)
            study.rows.add(
                "alerts",
                component=component.name,
                kind=alert.kind,
                period=None if clock.is_numbered else as_date(first),
                period_number=first if clock.is_numbered else None,
                period_length=None if clock.is_numbered else clock.bucket,
                observed=alert.observed,
                expected=alert.expected,
                p_value=alert.p_value,
            )


def _is_dated_in_batches(product: Product) -> bool:
    """Say whether failures crowd into many periods of which no two are neighbours."""
    cells = [each.cell_failures for each in product.components if each.cell_failures]
    periods = np.unique(np.concatenate([[], *(each["start"] + each["age"] for each in cells)]))
    failures = sum(each["failures"].sum() for each in cells)
    return len(periods) >= 6 and failures >= 3 * len(periods) and np.diff(periods).min() > 1


def _seen(units: Field, delay: Floats) -> Floats:
    """Return the share known by now of each bucket's failures, the latest bucket first."""
    clock = units.clock
    last_step, reported = clock.period(clock.as_of, clock.step), np.cumsum(delay)
    last = clock.period(clock.as_of, clock.bucket)
    seen: list[float] = []
    while not seen or seen[-1] < 0.9999:
        first, end = (
            clock.period(clock.first_day(last - len(seen) + n, clock.bucket), clock.step)
            for n in (0, 1)
        )
        waited = last_step - np.arange(first, end)
        shares = np.where(
            waited >= len(reported), 1, reported[np.clip(waited, 0, len(reported) - 1)]
        )
        seen.append(
            float(
                np.mean(shares * np.where(waited == 0, clock.share_passed(clock.step), waited > 0))
            )
        )
    return np.array(seen)
