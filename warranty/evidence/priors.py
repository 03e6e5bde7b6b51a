"""Models that come from outside the field: supplied ones, laboratory tests and the FMEA."""

from collections import defaultdict
from dataclasses import dataclass

from warranty.errors import RefusedInput, located, refusal_at
from warranty.evidence.accelerated import fit_accelerated
from warranty.evidence.fmea import fmea_model
from warranty.evidence.stress_strength import failure_probability
from warranty.life.draws import generator
from warranty.life.model import Parametric
from warranty.life.table import LifeTable
from warranty.study.product import Component, InputRow, Product
from warranty.study.rows import Rows
from warranty.study.study import Basis

# A temperature under this is taken for degrees Celsius typed by mistake.
_COLDEST_KELVIN = 200


@dataclass(frozen=True)
class Prior:
    part: Parametric  # One copy, by its own running time.
    basis: Basis
    description: str


def priors(product: Product, component: Component, rows: Rows) -> list[Prior]:
    """Return the component's outside models, the most trusted first."""
    found = []
    if supplied := product.rows_of("models", component.name):
        found.append(_supplied(supplied))
    if tested := product.rows_of("tests", component.name):
        found.append(_tested(product, component, tested, rows))
    if scored := product.rows_of("fmea", component.name):
        found.append(_scored(product, scored))
    return found


def first_use_failure(product: Product, component: Component, rows: Rows) -> float | None:
    """Return the chance that one copy's stress exceeds its strength, if both are given."""
    given = product.rows_of("stress_strength", component.name)
    if not given:
        return None
    if sorted(row["variable"] for row in given) != ["strength", "stress"]:
        raise refusal_at(
            given[-1], "variable", f'"{component.name}" needs one stress and one strength'
        )
    variables = {
        row["variable"]: Parametric(row["distribution"], row["shape"], row["scale"])
        for row in given
    }
    probability = failure_probability(**variables)
    described = {
        f"{name}_{key}": getattr(variable, key)
        for name, variable in variables.items()
        for key in ("distribution", "shape", "scale")
    }
    rows.add(
        "stress_strength", component=component.name, failure_probability=probability, **described
    )
    return probability


def _supplied(given: list[InputRow]) -> Prior:
    row = given[0]
    if len(given) > 1:
        raise refusal_at(
            given[1],
            "component",
            f'"{row["component"]}" has a model in row {row["source_row"]} too',
        )
    shape = 1.0 if row["distribution"] in ("exponential", "uniform") else row["shape"]
    model = Parametric(row["distribution"], shape, row["scale"], row["location"] or 0.0)
    return Prior(model, "supplied", f"Supplied {model.distribution.replace('weibull', 'Weibull')}")


def _scored(product: Product, scored: list[InputRow]) -> Prior:
    failure_class = scored[0]["failure_class"]
    for row in scored:
        if row["failure_class"] != failure_class:
            cause = (
                f'"{row["component"]}" is {failure_class} in row {scored[0]["source_row"]}; give'
                " it one class"
            )
            raise refusal_at(row, "failure_class", cause)
    occurrence = [row["occurrence"] for row in scored]
    model = fmea_model(occurrence, failure_class, product.settings.fmea.occurrence)
    return Prior(model, "fmea", f"Weibull from the FMEA, {failure_class}")


def _tested(product: Product, component: Component, tested: list[InputRow], rows: Rows) -> Prior:
    own, name = component.settings, component.name
    if own.acceleration is None or own.use_stress is None:
        cause = f"components.{name}: has test data, so it needs acceleration and use_stress"
        raise RefusedInput(located(cause, "warranty.toml"))
    if own.acceleration == "arrhenius":
        in_kelvin = "an Arrhenius stress is in kelvin: add 273.15 to degrees Celsius"
        if own.use_stress < _COLDEST_KELVIN:
            raise RefusedInput(
                located(f"components.{name}.use_stress: {in_kelvin}", "warranty.toml")
            )
        for row in (row for row in tested if row["stress"] < _COLDEST_KELVIN):
            raise refusal_at(row, "stress", in_kelvin)
    by_stress = defaultdict(list)
    for row in tested:
        by_stress[row["stress"]].append(
            (row["age_from"], row["age_to"], 1 if row["count"] is None else row["count"])
        )
    distribution = (
        "lognormal"
        if (own.distribution or product.settings.analysis.distribution) == "lognormal"
        else "weibull"
    )
    try:
        tables = {stress: LifeTable.from_rows(lives) for stress, lives in sorted(by_stress.items())}
        found = fit_accelerated(tables, own.acceleration, own.use_stress, distribution)
    except ValueError as error:
        raise refusal_at(
            tested[0], None, f'the test of "{name}" cannot be fitted. {error}'
        ) from None
    if found.coefficient < 0:
        rows.notice(
            "warning",
            "accelerated_test",
            "In its test, life rises with stress. Check the data.",
            name,
        )
    rows.add(
        "accelerated_tests",
        component=name,
        acceleration=own.acceleration,
        stress=list(found.factors),
        units=[tables[stress].units for stress in found.factors],
        failures=[tables[stress].failures for stress in found.factors],
        acceleration_factor=list(found.factors.values()),
        use_stress=own.use_stress,
        coefficient=found.coefficient,
        coefficient_error=found.coefficient_error,
        distribution=distribution,
        shape=found.at_use.shape,
        scale=found.at_use.scale,
    )
    model = found.at_use.model(generator(product.name, name, "test"))
    return Prior(model, "test", f"{distribution.capitalize()} from an accelerated test")
