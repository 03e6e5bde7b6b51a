"""Choose each component's life model from all the evidence on it."""

from dataclasses import replace

import numpy as np

from warranty.evidence.estimates import Estimate
from warranty.evidence.field_check import field_check
from warranty.evidence.fmea import nearest_occurrence
from warranty.evidence.opinion import add_opinion
from warranty.evidence.priors import Prior, first_use_failure, priors
from warranty.life.intervals import PROFILE_BELOW
from warranty.life.model import AtOnce, Competing, Scaled
from warranty.notices import Level
from warranty.study.product import Component, Product
from warranty.study.rows import Rows
from warranty.study.study import ComponentModel

_SOURCES = {"supplied": "supplied model", "test": "test", "fmea": "FMEA"}


def choose_model(
    product: Product, component: Component, estimate: Estimate, rows: Rows
) -> ComponentModel | None:
    """An outside model serves until the claims can be fitted, or contradict it."""
    modelled, serving = estimate.modelled, None
    outside = priors(product, component, rows)
    for prior in outside:
        may_serve = serving is None and estimate.status != "fitted"
        model = Scaled(prior.part, component.quantity, component.settings.duty)
        if _holds(product, component, prior, may_serve, rows) and may_serve:
            serving, modelled = (
                prior,
                ComponentModel(component, model, prior.basis, prior.description),
            )
        elif modelled:
            modelled = replace(modelled, alternatives=modelled.alternatives | {prior.basis: model})

    probability = first_use_failure(product, component, rows)
    # Failures in the field already include those on first use.
    if probability is not None and (serving or estimate.status == "no_failures"):
        at_once = Scaled(AtOnce(probability), component.quantity)
        modelled = modelled or ComponentModel(component, AtOnce(), "test", "")
        description = (
            f"{modelled.description}, with failure on first use"
            if serving
            else "Stress against strength"
        )
        basis = serving.basis if serving else "test"
        modelled = replace(
            modelled,
            model=Competing((modelled.model, at_once)),
            basis=basis,
            description=description,
        )

    modelled = add_opinion(product, component, modelled, rows)
    is_supplied = modelled is not None and not modelled.basis.startswith("claims")
    _add_fit(component, estimate, modelled, serving, is_supplied, rows)
    if modelled is None:
        message = (
            "Has no units in service, no life table and no model, so the results leave it out."
        )
        rows.notice("warning", "no_evidence", message, component.name)
    elif not is_supplied and estimate.status != "fitted" and component.table:
        why = {
            "no_failures": "Has no failures, so its reliability is 1, with a lower bound",
            "few_failures": (
                f"Has too few failures to show a shape: {component.table.failures:.0f}"
            ),
            "not_estimable": "Its failures do not determine a Weibull",
        }[estimate.status]
        level: Level = "note" if estimate.status == "no_failures" else "warning"
        shape = component.settings.fixed_shape or product.settings.analysis.fixed_shape
        rows.notice(
            level, "fixed_shape", f"{why}. The roll-up assumes shape {shape:g}.", component.name
        )
    return modelled


def _holds(
    product: Product, component: Component, prior: Prior, may_serve: bool, rows: Rows
) -> bool:
    """Compare a prior with the field, and say whether it stands."""
    if (table := component.table) is None:
        return True
    copies, duty = component.copies_in_table, component.settings.duty
    check = field_check(Scaled(prior.part, copies, duty), table)
    proposed = None
    if prior.basis == "fmea" and (running := copies * duty * float(table.count @ table.age)):
        # With no failure at all, half of one stands in for the rate's middle.
        rate = max(table.failures, 0.5) / running
        if table.failures or check.is_contradicted:
            proposed = nearest_occurrence(rate, product.settings.fmea.occurrence)
    rows.add(
        "model_checks",
        component=component.name,
        basis=prior.basis,
        predicted=check.predicted,
        observed=check.observed,
        is_contradicted=check.is_contradicted,
        is_used=may_serve and not check.is_contradicted,
        proposed_occurrence=proposed,
    )
    if check.is_contradicted:
        message = (
            f"The {_SOURCES[prior.basis]} predicts {check.predicted:.3g} failures so far, and"
            f" {check.observed:g} were seen, so the claims take over."
        )
        message += f" The field supports an occurrence score of {proposed}." * (
            proposed is not None
        )
        rows.notice("warning", "model_contradicted", message, component.name)
    return not check.is_contradicted


def _add_fit(
    component: Component,
    estimate: Estimate,
    modelled: ComponentModel | None,
    serving: Prior | None,
    is_supplied: bool,
    rows: Rows,
) -> None:
    table, fit = component.table, estimate.weibull
    given = serving.part if serving and serving.part.distribution == "weibull" else None
    shown = given if is_supplied else fit
    fitted = {}
    if fit and table and not is_supplied:
        fitted = {
            "shape_lower": estimate.shape_interval[0],
            "shape_upper": estimate.shape_interval[1],
            "log_likelihood": fit.log_likelihood,
            "interval_method": "profile" if table.failures < PROFILE_BELOW else "wald",
        }
    rows.add(
        "component_fits",
        component=component.name,
        status="supplied" if is_supplied else estimate.status,
        units=np.rint(table.units) if table else None,
        failures=np.rint(table.failures) if table else None,
        shape=shown and shown.shape,
        scale=shown and shown.scale,
        location=shown and shown.location,
        modes=estimate.modes,
        modes_p_value=estimate.modes_p_value,
        basis=modelled and modelled.basis,
        model=modelled and modelled.description,
        oldest_age=table and table.oldest_age,
        **fitted,
    )
