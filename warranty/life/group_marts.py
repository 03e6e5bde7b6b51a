"""The rows that compare groups of units, by the columns in `compare`."""

from dataclasses import asdict

import numpy as np

from warranty.life.adjusted import adjusted_effects
from warranty.life.compare import compare_groups
from warranty.life.draws import generator
from warranty.life.fit import Fit, fit_all
from warranty.life.intervals import shape_intervals
from warranty.life.nonparametric import survival_curve
from warranty.life.table import LifeTable
from warranty.study.product import WHOLE, Component
from warranty.study.study import Study

MAX_GROUPS = 30


def add_groups(study: Study) -> None:
    components = [each for each in study.product.components if each.table and each.table.failures]
    for column in study.product.settings.analysis.compare:
        _add_comparisons(study, components, column)
    for component in components:
        _add_adjusted(study, component)


def _add_adjusted(study: Study, component: Component) -> None:
    tables = component.crossed_tables
    sizes = [len(set(values)) for values in zip(*tables, strict=True)]
    if sum(size > 1 for size in sizes) < 2 or max(sizes) > MAX_GROUPS:
        return
    effects = adjusted_effects(study.product.settings.analysis.compare, tables, study.confidence)
    if effects is None:
        message = (
            "The compared columns cannot be adjusted for each other: one follows from the others,"
            " or a value has too few failures."
        )
        study.rows.notice("note", "groups_not_adjusted", message, component.name)
    for effect in effects or ():
        study.rows.add("group_effects", component=component.name, **asdict(effect))


def _add_comparisons(study: Study, components: list[Component], column: str) -> None:
    most_groups = 0
    for component in components:
        groups = {
            value: table
            for (key, value), table in sorted(component.tables.items())
            if key == column
        }
        most_groups = max(most_groups, len(groups))
        if len(groups) > MAX_GROUPS:
            message = f'"{column}" has more than {MAX_GROUPS} values, so it is not compared.'
            study.rows.notice("warning", "too_many_groups", message, component.name)
        else:
            _add_groups(study, component, column, groups)
    if components and most_groups < 2:
        message = f'"{column}" has fewer than two values, so it is not compared.'
        study.rows.notice("note", "unused_setting", message)


def _add_groups(
    study: Study, component: Component, column: str, groups: dict[str, LifeTable]
) -> None:
    rows, name, tables = study.rows, component.name, list(groups.values())
    if not (tests := compare_groups(tables)):
        return
    for test in tests:
        rows.add("group_tests", component=name, compared=column, **asdict(test))
    age = min(study.horizons[0], component.tables[WHOLE].oldest_age)
    for (value, table), fit in zip(groups.items(), fit_all(tables), strict=True):
        key = {"component": name, "compared": column, "value": value}
        rng = generator(study.product.name, name, column, value)
        fitted = _group_fit(table, fit, age, study.confidence, rng) if fit else {}
        units, failures = np.rint(table.units), np.rint(table.failures)
        rows.add("group_fits", units=units, failures=failures, age=age, **key, **fitted)
        curve = survival_curve(table)
        rows.add("group_curves", age=curve.age, reliability=curve.reliability, **key)


def _group_fit(
    table: LifeTable, fit: Fit, age: float, confidence: float, rng: np.random.Generator
) -> dict[str, float]:
    shape_lower, shape_upper = shape_intervals([table], [fit], confidence)[0]
    model = fit.model(rng)
    lower, upper = model.band(age, confidence)
    return {
        "shape": fit.shape,
        "scale": fit.scale,
        "shape_lower": shape_lower,
        "shape_upper": shape_upper,
        "reliability": model.reliability(age)[0],
        "lower": lower[0],
        "upper": upper[0],
    }
