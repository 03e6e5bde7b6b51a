"""Models that come from outside the field: supplied ones, laboratory tests and the FMEA."""

from dataclasses import dataclass

from warranty.errors import refusal_at
from warranty.evidence.fmea import fmea_model
from warranty.evidence.laboratory import LaboratoryTest, laboratory_test
from warranty.life.draws import generator
from warranty.life.model import Parametric
from warranty.notices import Notice
from warranty.study.product import Component, InputRow, Product
from warranty.study.study import Basis

_WITHOUT_SHAPE = ("exponential", "uniform")


@dataclass(frozen=True)
class PriorModel:
    part: Parametric  # One copy, by its own running time.
    basis: Basis
    description: str
    notices: tuple[Notice, ...] = ()
    test: LaboratoryTest | None = None  # Where the basis is "test".

    @property
    def source(self) -> str:
        """What a message calls it."""
        return {"supplied": "supplied model", "test": "test", "fmea": "FMEA"}[self.basis]


def priors(product: Product, component: Component) -> list[PriorModel]:
    """Return the component's outside models, the most trusted first."""
    found = []
    if supplied := product.rows_of("models", component.name):
        found.append(_supplied(component, supplied))
    if tested := product.rows_of("tests", component.name):
        found.append(_tested(product, component, tested))
    if scored := product.rows_of("fmea", component.name):
        found.append(_scored(product, scored))
    return found


def _supplied(component: Component, given: list[InputRow]) -> PriorModel:
    row = given[0]
    if len(given) > 1:
        cause = f'"{row["component"]}" has a model in row {row["source_row"]} too'
        raise refusal_at(given[1], "component", cause)
    distribution, shape = row["distribution"], row["shape"]
    notices = []
    if distribution in _WITHOUT_SHAPE:
        if shape not in (None, 1):
            message = (
                f"The shape of {shape:g} in {row['source_file']}, row {row['source_row']}, is not"
                f" used: the {distribution} distribution has none."
            )
            notices.append(Notice("warning", "unused_column", message, component=component.name))
        shape = 1.0
    model = Parametric(distribution, shape, row["scale"], row["location"] or 0.0)
    description = f"Supplied {distribution.replace('weibull', 'Weibull')}"
    return PriorModel(model, "supplied", description, tuple(notices))


def _tested(product: Product, component: Component, given: list[InputRow]) -> PriorModel:
    test = laboratory_test(product, component, given)
    model = test.fit.at_use.model(generator(product.name, component.name, "test"))
    description = f"{model.distribution.capitalize()} from an accelerated test"
    return PriorModel(model, "test", description, test.notices, test)


def _scored(product: Product, scored: list[InputRow]) -> PriorModel:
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
    return PriorModel(model, "fmea", f"Weibull from the FMEA, {failure_class}")
