"""Choose each component's life model from all the evidence on it.

The claims' own fit serves where there is one. Until then the most trusted outside model does,
with any chance of failing on first use, unless the field contradicts them. Experts add wear-out
to a model from claims.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from warranty.evidence.estimates import Estimate, assumed_shape
from warranty.evidence.field_check import FieldCheck, field_check
from warranty.evidence.first_use import FirstUse, first_use_failure, first_use_notices
from warranty.evidence.fmea import supported_occurrence
from warranty.evidence.opinion import Opinion, consult_experts
from warranty.evidence.priors import PriorModel, priors
from warranty.evidence.unused import unused_settings
from warranty.life.model import AtOnce, Competing, LifeModel, Scaled
from warranty.notices import Level, Notice
from warranty.study.product import Component, Product
from warranty.study.study import ComponentModel
from warranty.words import number

FIRST_USE = "first use"


@dataclass(frozen=True)
class ModelCheck:
    """Outside evidence, held against the component's life table."""

    basis: str  # A prior's, or `FIRST_USE`.
    source: str  # What a message calls it.
    field: FieldCheck
    is_contradicted: bool
    is_used: bool
    proposed_occurrence: int | None = None


@dataclass(frozen=True)
class Choice:
    """A component's model, and all that was weighed in choosing it."""

    component: Component
    estimate: Estimate
    modelled: ComponentModel | None  # None without any evidence.
    priors: list[PriorModel]
    serving: PriorModel | None
    first_use: FirstUse | None
    opinion: Opinion | None
    checks: list[ModelCheck]
    notices: tuple[Notice, ...] = ()

    @property
    def is_supplied(self) -> bool:
        """Whether the model comes from anything but the component's own failures."""
        return self.modelled is not None and not self.modelled.basis.startswith("claims")


def choose_model(product: Product, component: Component, estimate: Estimate) -> Choice:
    outside = priors(product, component)
    first_use = first_use_failure(product, component)

    first_use_check = _check_first_use(component, first_use)
    at_once = None
    if first_use and not (first_use_check and first_use_check.is_contradicted):
        at_once = AtOnce(first_use.probability)
    serving, checks = _serving_prior(product, component, estimate, outside, at_once)

    modelled = _with_priors(component, estimate.modelled, outside, serving)
    # A model from the field's failures already includes those on first use.
    if at_once and (serving or estimate.status == "no_failures"):
        modelled = _with_first_use(component, modelled, serving, at_once)
        first_use_check = first_use_check and replace(first_use_check, is_used=True)
    if first_use_check:
        checks.append(first_use_check)

    opinion = consult_experts(product, component, modelled)
    if opinion:
        modelled = opinion.modelled
    choice = Choice(component, estimate, modelled, outside, serving, first_use, opinion, checks)
    return replace(choice, notices=tuple(_notices(product, choice)))


def _check_first_use(component: Component, first_use: FirstUse | None) -> ModelCheck | None:
    """Any failure seen may have been on first use, so only too few of them contradict it."""
    if first_use is None or component.table is None:
        return None
    model = Scaled(AtOnce(first_use.probability), component.copies_in_table)
    field = field_check(model, component.table)
    return ModelCheck(FIRST_USE, "chance of failing on first use", field, field.has_too_few, False)


def _serving_prior(
    product: Product,
    component: Component,
    estimate: Estimate,
    outside: list[PriorModel],
    at_once: AtOnce | None,
) -> tuple[PriorModel | None, list[ModelCheck]]:
    """Return the first prior that the field allows, unless the claims are fitted."""
    table = component.table
    if table is None:
        return (outside[0] if outside else None), []
    copies, duty = component.copies_in_table, component.settings.duty
    serving, checks = None, []
    for prior in outside:
        # It would serve together with the failures on first use, so it is judged with them.
        part = Competing((prior.part, at_once)) if at_once else prior.part
        field = field_check(Scaled(part, copies, duty), table)
        is_contradicted = field.has_too_few or field.has_too_many
        is_used = serving is None and estimate.status != "fitted" and not is_contradicted
        if is_used:
            serving = prior
        proposed = None
        if prior.basis == "fmea" and (table.failures or is_contradicted):
            proposed = supported_occurrence(table, copies * duty, product.settings.fmea.occurrence)
        checks.append(
            ModelCheck(prior.basis, prior.source, field, is_contradicted, is_used, proposed)
        )
    return serving, checks


def _with_priors(
    component: Component,
    from_claims: ComponentModel | None,
    outside: list[PriorModel],
    serving: PriorModel | None,
) -> ComponentModel | None:
    """Return the model that serves, with the other priors as its alternatives."""

    def all_copies(prior: PriorModel) -> LifeModel:
        return Scaled(prior.part, component.quantity, component.settings.duty)

    modelled = from_claims
    if serving:
        modelled = ComponentModel(
            component, all_copies(serving), serving.basis, serving.description
        )
    if modelled is None:
        return None
    others: dict[str, LifeModel] = {
        prior.basis: all_copies(prior) for prior in outside if prior is not serving
    }
    return replace(modelled, alternatives=modelled.alternatives | others)


def _with_first_use(
    component: Component,
    modelled: ComponentModel | None,
    serving: PriorModel | None,
    at_once: AtOnce,
) -> ComponentModel:
    modelled = modelled or ComponentModel(component, AtOnce(), "test", "")
    model = Competing((modelled.model, Scaled(at_once, component.quantity)))
    if serving:
        description = f"{modelled.description}, with failure on first use"
        return replace(modelled, model=model, description=description)
    return replace(modelled, model=model, basis="test", description="Stress against strength")


def _notices(product: Product, choice: Choice) -> Iterator[Notice]:
    component = choice.component
    for prior in choice.priors:
        yield from prior.notices
    if choice.first_use:
        yield from first_use_notices(component, choice.first_use)
    for check in choice.checks:
        if check.is_contradicted:
            message = _contradiction(check, choice.serving)
            yield Notice("warning", "model_contradicted", message, component=component.name)
    if choice.opinion:
        yield from choice.opinion.notices
    if choice.modelled is None:
        message = (
            "Has no units in service, no life table and no model, so the results leave it out."
        )
        yield Notice("warning", "no_evidence", message, component=component.name)
    elif not choice.is_supplied and choice.estimate.status != "fitted" and component.table:
        yield _shape_notice(product, component, choice.estimate.status, component.table.failures)
    is_from_field = choice.modelled is not None and not choice.is_supplied
    yield from unused_settings(product, component, choice.priors, choice.serving, is_from_field)


def _contradiction(check: ModelCheck, serving: PriorModel | None) -> str:
    outcome = "so the claims take over"
    if serving or check.basis == FIRST_USE:
        outcome = "so it is not used"
    message = (
        f"The {check.source} predicts {number(check.field.predicted)} failures so far, and"
        f" {check.field.observed:g} were seen, {outcome}."
    )
    if check.proposed_occurrence is not None:
        message += f" The field supports an occurrence score of {check.proposed_occurrence}."
    return message


def _shape_notice(product: Product, component: Component, status: str, failures: float) -> Notice:
    why = {
        "no_failures": "Has no failures, so its reliability is 1, with a lower bound",
        "few_failures": f"Has too few failures to show a shape: {failures:.0f}",
        "not_estimable": "Its failures do not determine a Weibull",
    }[status]
    level: Level = "note" if status == "no_failures" else "warning"
    message = f"{why}. The roll-up assumes shape {assumed_shape(product, component):g}."
    if component.settings.shape and status != "no_failures":
        level, message = "note", f"Has few failures for its known shape: {failures:.0f}."
    return Notice(level, "fixed_shape", message, component=component.name)
