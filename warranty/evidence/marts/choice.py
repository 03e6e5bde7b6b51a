"""Each component's chosen model, and the evidence that was weighed, as mart rows."""

from typing import Any

import numpy as np

from warranty.evidence.choice import Choice
from warranty.evidence.marts.laboratory import add_first_use, add_test
from warranty.evidence.marts.opinion import add_opinion
from warranty.life.intervals import PROFILE_BELOW
from warranty.study.rows import Rows


def add_choices(choices: list[Choice], rows: Rows) -> None:
    for choice in choices:
        name = choice.component.name
        _add_fit(choice, rows)
        _add_checks(choice, rows)
        for prior in choice.priors:
            if prior.test:
                add_test(name, prior.test, rows)
        if choice.first_use:
            add_first_use(name, choice.first_use, rows)
        if choice.opinion:
            add_opinion(name, choice.opinion, rows)
        rows.add_notices(choice.notices)


def _add_fit(choice: Choice, rows: Rows) -> None:
    table, estimate, modelled = choice.component.table, choice.estimate, choice.modelled
    rows.add(
        "component_fits",
        component=choice.component.name,
        status="supplied" if choice.is_supplied else estimate.status,
        units=np.rint(table.units) if table else None,
        failures=np.rint(table.failures) if table else None,
        modes=estimate.modes,
        modes_p_value=estimate.modes_p_value,
        basis=modelled.basis if modelled else None,
        model=modelled.description if modelled else None,
        oldest_age=table.oldest_age if table else None,
        **(_given_weibull(choice) if choice.is_supplied else _fitted_weibull(choice)),
        **_adjusted_shape(choice),
    )


def _given_weibull(choice: Choice) -> dict[str, Any]:
    if choice.serving is None or choice.serving.part.distribution != "weibull":
        return {}
    given = choice.serving.part
    return {"shape": given.shape, "scale": given.scale, "location": given.location}


def _fitted_weibull(choice: Choice) -> dict[str, Any]:
    table, fit = choice.component.table, choice.estimate.weibull
    if table is None or fit is None:
        return {}
    lower, upper = choice.estimate.shape_interval
    method = "profile" if table.failures < PROFILE_BELOW else "wald"
    return {
        "shape": fit.shape,
        "scale": fit.scale,
        "location": fit.location,
        "shape_lower": lower,
        "shape_upper": upper,
        "log_likelihood": fit.log_likelihood,
        "interval_method": None if lower is None else method,
    }


def _adjusted_shape(choice: Choice) -> dict[str, float]:
    if choice.modelled is None or (shape := choice.modelled.adjusted_shape) is None:
        return {}
    return {
        "adjusted_shape": shape.best,
        "adjusted_shape_lower": shape.lower,
        "adjusted_shape_upper": shape.upper,
    }


def _add_checks(choice: Choice, rows: Rows) -> None:
    for check in choice.checks:
        rows.add(
            "model_checks",
            component=choice.component.name,
            basis=check.basis,
            predicted=check.field.predicted,
            observed=check.field.observed,
            is_contradicted=check.is_contradicted,
            is_used=check.is_used,
            proposed_occurrence=check.proposed_occurrence,
        )
