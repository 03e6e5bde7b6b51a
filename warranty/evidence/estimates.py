"""Choose, from each component's fits, the model that its own data give."""

from dataclasses import dataclass, field, replace

import numpy as np

from warranty.evidence.table_fits import TableFits, fit_tables, has_enough_failures
from warranty.exposure.correction import Exposure
from warranty.life.draws import generator, normal_draws
from warranty.life.fit import Fit, fit_known_shape
from warranty.life.fixed_shape import fit_fixed_shape
from warranty.life.model import UncertainLevel
from warranty.life.rank_regression import can_be_ranked, rank_regression
from warranty.life.table import LifeTable
from warranty.modes.rollups import ModeModels, roll_up
from warranty.study.product import Component, Product
from warranty.study.study import ComponentModel, all_copies

_TITLES = {"weibull3": "Three-parameter Weibull"}
_MODE_TITLES = {2: "Two modes", 3: "Three modes"}


@dataclass(frozen=True)
class Estimate:
    """What a component's own life table says."""

    status: str = "no_failures"
    modelled: ComponentModel | None = None  # None without any exposure.
    weibull: Fit | None = None
    shape_interval: tuple[float | None, float | None] = (None, None)
    # Every distribution's likelihood fit, the lowest AIC first.
    ranked: list[Fit] = field(default_factory=list)
    # The p-value of the test for each number of modes.
    p_values: dict[int, float] = field(default_factory=dict)
    found_modes: ModeModels | None = None
    # The single distribution's model, which is `modelled` too unless the modes serve.
    one_mode: ComponentModel | None = None

    @property
    def modes(self) -> int:
        return self.found_modes.count if self.found_modes else 1

    @property
    def modes_p_value(self) -> float | None:
        return self.p_values.get(2)

    @property
    def uses_modes(self) -> bool:
        return self.modelled is not None and self.modelled.modes is not None

    def without_second_mode(self) -> "Estimate":
        """Return the estimate as it would be, had the tests found one mode. P-values stay."""
        if self.found_modes is None:
            return self
        return replace(self, modelled=self.one_mode, found_modes=None)


def estimate_all(product: Product, exposure: Exposure) -> dict[str, Estimate]:
    found = fit_tables(product, exposure)
    estimates = {}
    for component in product.components:
        table, fits = component.table, found.get(component.name)
        if table is None:
            estimate = Estimate()
        elif fits and fits.rivals:
            estimate = _fitted(product, component, table, fits)
        else:
            estimate = _unfitted(product, component, table, fits)
        if estimate.status == "fitted" and exposure.error and component.from_claims:
            estimate = _with_exposure_error(product, estimate, exposure.error)
        estimates[component.name] = estimate
    return estimates


def assumed_shape(product: Product, component: Component) -> float:
    """Return the shape of a component whose failures do not give it one."""
    own = component.settings
    return own.shape or own.fixed_shape or product.settings.analysis.fixed_shape


def _unfitted(
    product: Product, component: Component, table: LifeTable, fits: TableFits | None
) -> Estimate:
    """Return the estimate of a table whose failures are too few, or too alike, to show a shape."""
    held = _at_known_shape(component, table)
    if held and has_enough_failures(table):
        return Estimate("fitted", _of_known_shape(product, component, table, held), held)
    modelled = _of_assumed_shape(product, component, table)
    if held:
        return Estimate("few_failures", modelled, held)
    if fits:
        return Estimate("few_failures", modelled, fits.weibull, fits.shape_interval)
    return Estimate("not_estimable" if table.failures else "no_failures", modelled)


def _at_known_shape(component: Component, table: LifeTable) -> Fit | None:
    return fit_known_shape(table, component.settings.shape) if component.settings.shape else None


def _of_assumed_shape(
    product: Product, component: Component, table: LifeTable
) -> ComponentModel | None:
    shape = assumed_shape(product, component)
    rng = generator(product.name, component.name)
    if (fitted := fit_fixed_shape(table, shape, rng)) is None:
        return None
    # A system's bounds add one failure for all its parts, so no part's draws bring their own.
    model = fitted.allowing_for(0, rng)
    title = f"Weibull, shape {'known to be' if component.settings.shape else 'fixed at'} {shape:g}"
    return ComponentModel(component, all_copies(component, model), "claims", title, assumed=model)


def _of_known_shape(
    product: Product, component: Component, table: LifeTable, held: Fit
) -> ComponentModel | None:
    modelled = _of_assumed_shape(product, component, table)
    return modelled and replace(modelled, fit=held)


def _fitted(product: Product, component: Component, table: LifeTable, fits: TableFits) -> Estimate:
    rng = generator(product.name, component.name)
    ranked = sorted(fits.rivals.values(), key=lambda fit: fit.aic)
    p_values = {count: test.p_value for count, test in fits.tests.items()}
    held = _at_known_shape(component, table)
    single = _of_known_shape(product, component, table, held) if held else None
    single = single or _of_one_distribution(product, component, table, fits, rng)
    modelled, modes = single, None
    if fits.separation:
        shape = assumed_shape(product, component)
        modes = roll_up(product, table, fits.separation, fits.weibull, shape, rng)
        modelled = _with_modes(single, modes, _modes_serve(product, single, fits, modes))
    return Estimate(
        status="fitted",
        modelled=modelled,
        weibull=held or fits.weibull,
        shape_interval=(None, None) if held else fits.shape_interval,
        ranked=ranked,
        p_values=p_values,
        found_modes=modes,
        one_mode=single,
    )


def wanted_distribution(product: Product, component: Component) -> str:
    if component.settings.shape:
        return "weibull"
    return component.settings.distribution or product.settings.analysis.distribution


def _of_one_distribution(
    product: Product,
    component: Component,
    table: LifeTable,
    fits: TableFits,
    rng: np.random.Generator,
) -> ComponentModel:
    wanted = wanted_distribution(product, component)
    if wanted == "auto":
        fit = min(fits.rivals.values(), key=lambda each: each.aic)
    else:
        fit = fits.rivals.get(wanted, fits.weibull)
    wants_ranks = product.settings.analysis.estimator == "rank-regression"
    if wants_ranks and can_be_ranked(table, fit.distribution):
        fit = rank_regression(table, fit.distribution) or fit
    title = _TITLES.get(fit.distribution, fit.distribution.capitalize())
    if fit.estimator == "rank-regression":
        title += " by rank regression"
    lognormal = fits.rivals.get("lognormal")
    return ComponentModel(
        component,
        all_copies(component, fit.model(rng)),
        "claims",
        title,
        fit,
        lognormal=all_copies(component, lognormal.curve()) if lognormal else None,
    )


def _modes_serve(
    product: Product, single: ComponentModel, fits: TableFits, modes: ModeModels
) -> bool:
    """A distribution, shape or estimator that the user chose stands, unless they gave a split."""
    if single.component.settings.split_at:
        return True
    if single.fit and wanted_distribution(product, single.component) == "auto":
        gain = sum(test.statistic for n, test in fits.tests.items() if n <= modes.joint.modes)
        extra_parameters = len(modes.joint.parameters) - fits.weibull.parameter_count
        return fits.weibull.aic - gain + 2 * extra_parameters < single.fit.aic
    return single.fit is fits.weibull


def _with_modes(single: ComponentModel, modes: ModeModels, do_serve: bool) -> ComponentModel:
    component = single.component
    curves = {name: all_copies(component, model) for name, model in modes.curves.items()}
    if not do_serve:
        return replace(single, alternatives=curves)
    description = "A weak sub-population"
    if modes.count > 1:
        description = f"{_MODE_TITLES[modes.count]}, {modes.rollup}"
    return replace(
        single,
        model=curves[modes.rollup],
        description=description,
        alternatives=curves | {"one mode": single.model},
        modes=tuple(all_copies(component, mode) for mode in modes.by_mode),
        lognormal=None,
    )


def _with_exposure_error(product: Product, estimate: Estimate, error: float) -> Estimate:
    """Add the doubt in a corrected exposure, which all of a product's components share."""
    factors = np.exp(error * normal_draws(generator(product.name), 1)[:, 0])

    def in_doubt(modelled: ComponentModel | None) -> ComponentModel | None:
        return modelled and replace(modelled, model=UncertainLevel(modelled.model, factors))

    return replace(
        estimate, modelled=in_doubt(estimate.modelled), one_mode=in_doubt(estimate.one_mode)
    )
