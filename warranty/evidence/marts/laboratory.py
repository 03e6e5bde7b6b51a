"""Accelerated tests, and the chance of failing on first use, as mart rows."""

from warranty.evidence.first_use import FirstUse
from warranty.evidence.laboratory import LaboratoryTest
from warranty.study.rows import Rows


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
        f"{name}_{key}": getattr(getattr(first_use, name), key)
        for name in ("stress", "strength")
        for key in ("distribution", "shape", "scale")
    }
    rows.add(
        "stress_strength",
        component=component,
        failure_probability=first_use.probability,
        **described,
    )
