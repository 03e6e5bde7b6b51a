"""Accelerated tests, and the chance of failing on first use, as mart rows."""

from typing import Any

from scipy.special import ndtri

from warranty.evidence.first_use import FirstUse
from warranty.evidence.laboratory import LaboratoryTest
from warranty.study.rows import Rows

_NOT_CONVERGED = "did not converge"


def add_test(component: str, test: LaboratoryTest, rows: Rows) -> None:
    fit = test.fit
    for stress, factor in fit.factors.items():
        rows.add(
            "accelerated_tests",
            component=component,
            acceleration=test.acceleration,
            stress=stress,
            units=test.tables[stress].units,
            failures=test.tables[stress].failures,
            acceleration_factor=factor,
            use_stress=test.use_stress,
            coefficient=fit.coefficient,
            coefficient_error=fit.coefficient_error,
            distribution=fit.at_use.distribution,
            shape=fit.at_use.shape,
            scale=fit.at_use.scale,
        )


def add_first_use(component: str, first_use: FirstUse, rows: Rows) -> None:
    described = {
        f"{name}_{key}": getattr(variable, key)
        for name, variable in first_use.stress_and_strength.items()
        for key in ("distribution", "shape", "scale", "location")
    }
    rows.add(
        "stress_strength",
        component=component,
        failure_probability=first_use.probability,
        **described,
    )
    _add_methods(component, first_use, rows)
    variables, form = first_use.given.state.variables, first_use.form
    rows.add(
        "design_points",
        component=component,
        variable=list(variables),
        distribution=[each.distribution for each in variables.values()],
        mean=[each.mean for each in variables.values()],
        sd=[each.sd for each in variables.values()],
        design_value=form.values if form else None,
        share=form.shares if form else None,
    )


def _add_methods(component: str, first_use: FirstUse, rows: Rows) -> None:
    def add(method: str, **columns: Any) -> None:
        margin = first_use.given.description
        rows.add("limit_states", component=component, method=method, margin=margin, **columns)

    for method, design in (("fosm", first_use.fosm), ("form", first_use.form)):
        if design:
            add(method, probability=design.probability, reliability_index=design.reliability_index)
        else:
            add(method, problem=_NOT_CONVERGED)
    if first_use.sorm is None:
        add("sorm", problem="does not apply" if first_use.form else _NOT_CONVERGED)
    else:
        add("sorm", probability=first_use.sorm, reliability_index=-ndtri(first_use.sorm))
    simulation = first_use.simulation
    add(
        "simulation",
        probability=simulation.probability,
        reliability_index=-ndtri(simulation.probability),
        standard_error=simulation.standard_error,
        draws=simulation.draws,
    )
