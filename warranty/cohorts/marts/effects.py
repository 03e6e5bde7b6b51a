"""Each component's build and calendar effects, and what they show."""

from typing import Any

import numpy as np

from warranty.cohorts.effects.expected import Effects
from warranty.cohorts.effects.findings import Finding
from warranty.cohorts.effects.layout import known_changes, periods_of
from warranty.cohorts.effects.wording import PeriodNames, describe
from warranty.life.draws import quantile_band
from warranty.study.product import Component
from warranty.study.study import Study


def add_effects(study: Study) -> None:
    product = study.product
    has_changes = any(each.settings.changes for each in product.components)
    if product.field is None or not product.field.cells.units.any():
        return
    if not (study.effects or has_changes):
        return
    names = PeriodNames(periods_of(product), product.field.clock)
    for component in product.components:
        findings = []
        if effects := study.effects.get(component.name):
            _add_factors(study, component.name, effects.first_failures, names)
            findings = effects.findings
        price = study.pricing(component.name).mean
        for finding in [*findings, *_unjudged_changes(study, component, findings, names)]:
            claims = finding.claims_avoided if finding.is_clear else np.nan
            cost = claims * price
            study.rows.add(
                "findings",
                component=component.name,
                kind=finding.kind,
                factor=finding.factor,
                lower=finding.lower,
                upper=finding.upper,
                probability=finding.probability,
                is_known_change=finding.is_known_change,
                claims_avoided=claims,
                cost_avoided=cost,
                description=describe(finding, names, cost, product.settings.costs.currency),
                **({} if finding.period is None else _dated([finding.period], names)),
            )


def _unjudged_changes(
    study: Study, component: Component, findings: list[Finding], names: PeriodNames
) -> list[Finding]:
    """Return the known changes that have too few claims, or no units in service, to judge by."""
    if not component.from_claims or study.product.settings.forecast.is_pooled:
        return []
    judged = {each.period for each in findings if each.is_known_change}
    return [
        Finding("step", np.nan, first, is_known_change=True)
        for first in known_changes(study.product, component, names.periods)
        if first not in judged
    ]


def _add_factors(study: Study, component: str, effects: Effects, names: PeriodNames) -> None:
    grid = effects.grid
    kinds = (
        ("build", effects.build_with_changes, np.flatnonzero(grid.units_built)),
        ("calendar", effects.calendar, np.unique(grid.cells[1])),
    )
    for kind, factors, periods in kinds:
        best = factors.best[periods]
        lower, upper = quantile_band(factors.spread[periods].T, study.confidence)
        study.rows.add(
            "effects",
            component=component,
            kind=kind,
            factor=best,
            lower=best * np.minimum(lower, 1),
            upper=best * np.maximum(upper, 1),
            **_dated(periods.tolist(), names),
        )


def _dated(periods: list[int], names: PeriodNames) -> dict[str, Any]:
    return names.clock.dated("period", [names.first_day(period) for period in periods])
