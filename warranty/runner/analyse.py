"""Analyse one product: correct its exposure, model its components, then read off each result."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from warranty.cohorts.effects.product import ProductEffects, effects_of
from warranty.cohorts.marts.alerts import add_alerts
from warranty.cohorts.marts.drivers import add_drivers
from warranty.cohorts.marts.effects import add_effects
from warranty.cohorts.marts.lines import add_cohorts
from warranty.cohorts.marts.service_rates import add_service_rates
from warranty.evidence.choice import Choice, choose_model
from warranty.evidence.estimates import estimate_all
from warranty.evidence.marts.choice import add_choices
from warranty.evidence.marts.estimates import add_estimates
from warranty.evidence.marts.fmea import add_fmea
from warranty.exposure.correction import with_life_tables
from warranty.exposure.marts import add_exposure
from warranty.exposure.product import Exposure
from warranty.forecast.marts.forecast import add_forecast
from warranty.forecast.marts.roll_forward import add_roll_forward
from warranty.forecast.marts.warranty_costs import add_warranty_costs
from warranty.forecast.prices import prices_of
from warranty.life.group_marts import add_groups
from warranty.life.marts import add_checks
from warranty.life.summary import b_life
from warranty.life.table import Floats
from warranty.study.product import Product
from warranty.study.rows import Rows, Tables
from warranty.study.study import Study
from warranty.systems.assembly import system_of
from warranty.systems.marts.allocation import add_allocation
from warranty.systems.marts.rollup import add_rollup
from warranty.systems.marts.structure import add_structure
from warranty.systems.marts.what_if import add_what_ifs
from warranty.systems.system import System

Result = Callable[[Study], None]
_GRID_STEPS = 30


# A new result is one more function here, and its mart in sql/marts/.
RESULTS: tuple[Result, ...] = (
    add_exposure,
    add_checks,
    add_groups,
    add_rollup,
    add_structure,
    add_fmea,
    add_effects,
    add_forecast,
    add_roll_forward,
    add_warranty_costs,
    add_cohorts,
    add_service_rates,
    add_drivers,
    add_alerts,
    add_allocation,
    add_what_ifs,
)


def analyse(products: Sequence[Product], results: Sequence[Result] = RESULTS) -> list[Tables]:
    """Return each product's rows, by mart."""
    found = []
    for product in products:
        study = study_of(product)
        for add_result in results:
            add_result(study)
        found.append(study.rows.tables())
    return found


def study_of(product: Product) -> Study:
    rows = Rows(product.name)
    product, exposure = with_life_tables(product)
    choices, effects = _choices_and_effects(product, exposure)
    add_choices(choices, rows)
    models = {each.component.name: each.modelled for each in choices if each.modelled}
    add_estimates(product, {each.component.name: each.estimate for each in choices}, models, rows)
    rows.add_notices(effects.notices)
    system, notices = system_of(product, models)
    rows.add_notices(notices)
    oldest = product.oldest_age
    horizons = _horizons(product, oldest, system)
    ages = _grid([*horizons, *(age for age in (oldest, product.limit) if 0 < age < np.inf)])
    earlier = product.opening.product if product.opening else None
    return Study(
        product,
        exposure,
        models,
        system,
        horizons,
        ages,
        rows,
        prices_of(product, exposure, [each.component for each in models.values()]),
        effects.components,
        at_opening=study_of(earlier) if earlier else None,
    )


def _choices_and_effects(
    product: Product, exposure: Exposure
) -> tuple[list[Choice], ProductEffects]:
    """Choose each component's model as if all periods were alike, and then allow for effects."""
    estimates = estimate_all(product, exposure)
    choices = [choose_model(product, each, estimates[each.name]) for each in product.components]
    effects = effects_of(
        product,
        exposure,
        models={each.component.name: each.modelled for each in choices if each.modelled},
        single_models={
            name: e.one_mode for name, e in estimates.items() if e.uses_modes and e.one_mode
        },
        borrowed=study_of(product.predecessor).models if product.predecessor else {},
    )

    def with_effects(choice: Choice) -> Choice:
        name = choice.component.name
        if name in effects.one_mode:
            choice = choose_model(product, choice.component, choice.estimate.without_second_mode())
        return replace(choice, modelled=effects.models.get(name, choice.modelled))

    return [with_effects(choice) for choice in choices], effects


def _horizons(product: Product, oldest: float, system: System | None) -> list[float]:
    analysis = product.settings.analysis
    if given := analysis.horizons or analysis.warranty or oldest:
        return np.unique(given).astype(float).tolist()
    # With no age anywhere, report where about a tenth have failed.
    life = b_life(system, 10)[0] if system else 1.0
    return [float(f"{life:.1g}") if 0 < life < np.inf else 1.0]


def _grid(marked: list[float]) -> Floats:
    """Return round ages a little past the last marked one, and the marked ones."""
    end = 1.2 * max(marked)
    magnitude = 10 ** np.floor(np.log10(end / _GRID_STEPS))
    step = next(s * magnitude for s in (10, 5, 2, 1) if end / (s * magnitude) >= _GRID_STEPS * 0.7)
    even = np.array(
        [float(f"{age:.12g}") for age in step * np.append([0.2, 0.5], np.arange(1, end / step + 1))]
    )
    is_apart = np.abs(even[:, None] - marked).min(axis=1) > step * 1e-6
    return np.unique([*even[is_apart], *marked])
