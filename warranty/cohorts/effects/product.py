"""Fit the effects of a product's components, and say what they mean for each life model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from warranty.cohorts.effects.component import ComponentEffects
from warranty.cohorts.effects.curve import fleet_life, shape_allowing_for
from warranty.cohorts.effects.expected import Effects
from warranty.cohorts.effects.findings import findings_of, named_kinds
from warranty.cohorts.effects.fit import Fitted, fit_alone, fit_together
from warranty.cohorts.effects.grid import Grid
from warranty.cohorts.effects.layout import grid_of, known_changes, periods_of, placed
from warranty.cohorts.effects.priors import (
    BORROWED_LEVEL_CLAIMS,
    age_prior,
    borrowed_age_prior,
    build_prior,
    calendar_prior,
    with_doubt_of,
    with_possible_mode,
    with_shape_held,
)
from warranty.cohorts.effects.series import Series
from warranty.cohorts.effects.siblings import with_siblings_chances
from warranty.exposure.product import Exposure
from warranty.life.draws import generator
from warranty.life.model import LifeModel, Parametric, Scaled
from warranty.notices import Notice
from warranty.settings.section import name_key
from warranty.study.product import Component, Product
from warranty.study.study import ComponentModel

POOLED = "pooled"
# A second mode stands if the hazard by age still departs from one Weibull with this chance.
_MODE_STANDS = 0.8
_UNLIKE = 0.97
# From this share of a build period's units on, repeats need a fit of their own.
_MUCH_FAILED = 0.2


@dataclass(frozen=True)
class ProductEffects:
    components: dict[str, ComponentEffects]
    # The models that the effects replace, by component.
    models: dict[str, ComponentModel]
    # The components whose second mode the effects explain.
    one_mode: set[str]
    notices: tuple[Notice, ...] = ()


def effects_of(
    product: Product,
    exposure: Exposure,
    models: Mapping[str, ComponentModel],
    single_models: Mapping[str, ComponentModel],
    borrowed: Mapping[str, ComponentModel],
) -> ProductEffects:
    """Fit the effects of each component whose model comes from its claims.

    Args:
        single_models: For components of several modes, the one distribution that could stand in.
        borrowed: The predecessor's models, if the product has one.
    """
    predecessors = {name_key(name): each for name, each in borrowed.items()}
    chosen = [each for each in models.values() if _has_effects(each, predecessors)]
    if product.settings.forecast.is_pooled or product.field is None or not chosen:
        return ProductEffects({}, {}, set())
    fitter = _Fitter(product, exposure, {each.component.own_limit for each in chosen})
    own = [
        fitter.fit(each, single_models.get(each.name), predecessors.get(name_key(each.name)))
        for each in chosen
        if len(fitter.grid(each.component).cells[0])
    ]
    notices = tuple(_unlike(product, each.modelled) for each in own if each.is_unlike)
    own = [each for each in own if each.fitted]
    rng = generator(product.name, "shared effects")
    informed = with_siblings_chances([each.fitted for each in own if each.fitted])
    together = fit_together(informed, fitter.calendar, rng)

    components, replaced = {}, {}
    for each, fitted in zip(own, together, strict=True):
        name = each.modelled.name
        rng = generator(product.name, name, "effects")
        first = Effects.of(fitted, rng)
        components[name] = effects = ComponentEffects(
            first_failures=first,
            all_claims=fitter.all_claims(each.modelled.component, fitted.series, rng),
            findings=findings_of(first, product.settings.analysis.confidence),
            pooled=each.modelled.model,
            is_borrowed=each.predecessor is not None,
        )
        is_found = any(finding.is_clear for finding in effects.findings)
        if each.predecessor or (is_found and not _is_fixed(product, each.modelled)):
            replaced[name] = _as_built(product, each, first)
    one_mode = {each.modelled.name for each in own if each.lost_a_mode}
    return ProductEffects(components, replaced, one_mode, notices)


@dataclass(frozen=True)
class _Alone:
    """A component's effects before it is seen beside the others, and the model beneath them."""

    modelled: ComponentModel
    fitted: Fitted | None
    lost_a_mode: bool = False
    predecessor: ComponentModel | None = None  # If its curve serves.
    is_unlike: bool = False


class _Fitter:
    """Holds what a product's components share: a grid for each cover, and the priors."""

    def __init__(self, product: Product, exposure: Exposure, limits: set[float | None]) -> None:
        self._product, periods = product, periods_of(product)
        self._grids = {limit: grid_of(product, exposure, periods, limit) for limit in limits}
        longest = max(self._grids.values(), key=lambda grid: grid.edges[-1])
        self._build, self.calendar = build_prior(longest), calendar_prior(longest)
        self._ages = {
            limit: age_prior(grid) for limit, grid in self._grids.items() if len(grid.cells[0])
        }

    def grid(self, component: Component) -> Grid:
        return self._grids[component.own_limit]

    def fit(
        self,
        each: ComponentModel,
        single: ComponentModel | None,
        predecessor: ComponentModel | None,
    ) -> _Alone:
        own = self._on_own_model(each, single) if each.fit else _Alone(each, None)
        if predecessor is None or _is_fixed(self._product, each) or each.basis != "claims":
            return own
        copies = each.component.quantity / predecessor.component.quantity
        curve = Scaled(predecessor.model, copies)
        series = self._series(each.component, curve)
        prior = borrowed_age_prior(series.age_prior, series.grid.age_classes, curve)
        fitted = self._fitted(replace(series, age_prior=prior, level_claims=BORROWED_LEVEL_CLAIMS))
        if fitted.age.weights.of_any("bend", "tilt") > _UNLIKE:
            return replace(own, is_unlike=True)
        return replace(own, fitted=fitted, predecessor=predecessor)

    def all_claims(
        self, component: Component, first: Series, rng: np.random.Generator
    ) -> Effects | None:
        """Fit every claim, with no unit leaving, where that differs much from first failures."""
        totals, cells, grid = component.totals, component.cells, first.grid
        are_repeats_ruled_out = totals.with_serial and not totals.repeats
        if are_repeats_ruled_out or first.share_failed().max() < _MUCH_FAILED:
            return None
        claims = placed(grid, cells, cells.failures + cells.repeats)
        # Its level and shape are free, so any constant hazard will do to start from.
        constant = Parametric("exponential", 1.0, grid.periods.length)
        prior = self._ages[component.own_limit]
        series = Series(grid, *claims, constant, prior, False, first.known_changes)
        return Effects.of(self._fitted(series), rng)

    def _on_own_model(self, each: ComponentModel, single: ComponentModel | None) -> _Alone:
        fitted = self._fitted(self._series_of(each))
        if single is None or each.basis != "claims" or _is_fixed(self._product, each):
            return _Alone(each, fitted)
        # With few cohorts, a second mode and a calendar effect can hide each other.
        if _has_build_or_calendar(fitted) or fitted.series.grid.effective_starts < 3:
            plain = self._fitted(self._series_of(single))
            departs = plain.age.weights.of_any("bend", "first", "expiry")
            if departs < _MODE_STANDS and _has_build_or_calendar(plain):
                series, classes = plain.series, plain.series.grid.age_classes
                prior = with_possible_mode(series.age_prior, classes, single.model, each.model)
                leaning = self._fitted(replace(series, age_prior=prior))
                return _Alone(single, leaning, lost_a_mode=True)
        return _Alone(each, fitted)

    def _fitted(self, series: Series) -> Fitted:
        return fit_alone(series, self._build, self.calendar)

    def _series_of(self, each: ComponentModel) -> Series:
        series = self._series(each.component, each.model)
        prior, classes = series.age_prior, series.grid.age_classes
        if each.component.settings.shape or (each.fit and each.fit.distribution == "exponential"):
            prior = with_shape_held(prior)
        elif (
            each.modes
            or each.basis != "claims"
            or (each.fit and each.fit.distribution != "weibull")
        ):
            prior = with_doubt_of(each.model, prior, classes, frees_shape=each.basis == "claims")
        return replace(series, age_prior=prior)

    def _series(self, component: Component, model: LifeModel) -> Series:
        grid, cells = self.grid(component), component.cells
        series = Series(
            grid,
            *placed(grid, cells, cells.failures),
            model,
            self._ages[component.own_limit],
            known_changes=known_changes(self._product, component, grid.periods),
        )
        return series if component.totals.with_serial else series.without_evident_repeats()


def _has_effects(each: ComponentModel, predecessors: Mapping[str, ComponentModel]) -> bool:
    has_curve = each.fit is not None or (
        name_key(each.name) in predecessors and each.basis == "claims"
    )
    return each.component.from_claims and each.basis.startswith("claims") and has_curve


def _is_fixed(product: Product, each: ComponentModel) -> bool:
    """Say whether the user has said what a component's life is."""
    own, analysis = each.component.settings, product.settings.analysis
    return bool(
        own.split_at
        or own.shape
        or own.distribution not in (None, "auto")
        or (own.distribution is None and analysis.distribution not in ("weibull", "auto"))
        or analysis.estimator != "likelihood"
        or (each.modes and analysis.rollup != "joint")
    )


def _has_build_or_calendar(fitted: Fitted) -> bool:
    return bool(fitted.changes or named_kinds(fitted).keys() - {"expiry"})


def _as_built(product: Product, each: _Alone, effects: Effects) -> ComponentModel:
    """Return the component with the life of the fleet as built."""
    own, life = each.modelled, fleet_life(effects)
    beneath = each.predecessor or own
    copies = own.component.quantity / beneath.component.quantity
    modes = beneath.modes and tuple(
        replace(life, model=Scaled(mode, copies)) for mode in beneath.modes
    )
    description = f"{own.description}, with effects"
    if each.predecessor and product.predecessor:
        description = f"Like {product.predecessor.name}, at its own level"
    shape = None
    is_own_one_mode = own.is_fitted and not (own.modes or each.predecessor)
    if is_own_one_mode and own.fit and own.fit.distribution == "weibull":
        shape = shape_allowing_for(effects, own.fit.shape, product.settings.analysis.confidence)
    return replace(
        own,
        model=life,
        adjusted_shape=shape,
        description=description,
        alternatives=own.alternatives | {POOLED: own.model},
        modes=modes,
        has_effects=True,
    )


def _unlike(product: Product, each: ComponentModel) -> Notice:
    assert product.predecessor
    message = (
        f"Its claims by age are unlike those of {product.predecessor.name}, so it borrows nothing"
        " from it. Wear-out that has not begun is then missing from its expected claims."
    )
    return Notice("warning", "unlike_predecessor", message, each.name)
