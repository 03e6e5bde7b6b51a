"""Choose, from each component's fits, the model that its own data give."""

from dataclasses import dataclass, replace

import numpy as np

from warranty.evidence.table_fits import TableFits, fit_tables
from warranty.exposure.correction import Exposure
from warranty.life.draws import generator, normal_draws
from warranty.life.fit import Fit
from warranty.life.fixed_shape import fit_fixed_shape
from warranty.life.model import UncertainLevel
from warranty.life.rank_regression import RANKED_DISTRIBUTIONS, rank_regression
from warranty.life.table import LifeTable
from warranty.modes.detect import ModeTest
from warranty.modes.two_modes import TwoModes, two_modes
from warranty.study.product import Component, Product
from warranty.study.rows import Repeated, Rows
from warranty.study.study import ComponentModel, all_copies

# Another distribution is clearly better when its AIC is lower by more than this.
CLEARLY_BETTER = 4
_CURVE_STEPS = np.linspace(0, 1, 20)


@dataclass(frozen=True)
class Estimate:
    """What a component's own life table says."""

    status: str = "no_failures"
    weibull: Fit | None = None
    shape_interval: tuple[float | None, float | None] = (None, None)
    modes: int = 1
    modes_p_value: float | None = None
    modelled: ComponentModel | None = None  # None without any exposure.


def estimate_all(product: Product, exposure: Exposure, rows: Rows) -> dict[str, Estimate]:
    found = fit_tables(product, exposure)
    fitted = sum(bool(fits.rivals) for fits in found.values())
    unfitted = sum(bool(each.table) for each in product.components) - fitted
    estimates = {}
    for component in product.components:
        table, fits = component.table, found.get(component.name)
        if table and fits and fits.rivals:
            estimate = _fitted(product, component, table, fits, rows)
            if exposure.error and component.from_claims and (modelled := estimate.modelled):
                factors = np.exp(exposure.error * normal_draws(generator(product.name), 1)[:, 0])
                uncertain = replace(modelled, model=UncertainLevel(modelled.model, factors))
                estimate = replace(estimate, modelled=uncertain)
        elif table:
            status = "few_failures" if fits else "not_estimable"
            estimate = Estimate(
                status if table.failures else "no_failures",
                modelled=_assumed(product, component, table, 1 / unfitted),
            )
        else:
            estimate = Estimate()
        if fits:
            estimate = replace(estimate, weibull=fits.weibull, shape_interval=fits.shape_interval)
        estimates[component.name] = estimate
    return estimates


def _assumed(
    product: Product, component: Component, table: LifeTable, unseen: float
) -> ComponentModel | None:
    shape = component.settings.fixed_shape or product.settings.analysis.fixed_shape
    model = fit_fixed_shape(table, shape, generator(product.name, component.name), unseen)
    if model is None:
        return None
    return ComponentModel(
        component, all_copies(component, model), "claims", f"Weibull, shape fixed at {shape:g}"
    )


def _fitted(
    product: Product, component: Component, table: LifeTable, fits: TableFits, rows: Rows
) -> Estimate:
    analysis, name = product.settings.analysis, component.name
    rivals, test = fits.rivals, fits.test
    wanted = component.settings.distribution or analysis.distribution
    ranked = sorted(rivals.values(), key=lambda fit: fit.aic)
    likeliest = ranked[0] if wanted == "auto" else rivals.get(wanted, rivals["weibull"])
    if wanted not in ("auto", likeliest.distribution):
        rows.notice(
            "warning", "distribution", f"A {wanted} cannot be fitted, so a Weibull is used.", name
        )
    chosen = likeliest
    if analysis.estimator == "rank-regression":
        by_ranks = (
            chosen.distribution in RANKED_DISTRIBUTIONS
            and not table.has_late_entry
            and rank_regression(table, chosen.distribution)
        )
        chosen = by_ranks or chosen
        if not by_ranks:
            rows.notice(
                "note", "estimator", "Rank regression does not apply; fitted by likelihood.", name
            )

    rng = generator(product.name, name)
    model = chosen.model(rng)
    title = chosen.distribution.capitalize().replace("Weibull3", "Three-parameter Weibull")
    title += " by rank regression" * (chosen is not likeliest)
    lognormal = rivals.get("lognormal")
    modelled = ComponentModel(
        component,
        all_copies(component, model),
        "claims",
        title,
        chosen,
        lognormal=all_copies(component, lognormal.curve()) if lognormal else None,
    )
    modes = two_modes(product, component, table, fits.weibull, test, fits.groups, rng, rows)
    uses_modes = modes is not None and _modes_win(component, wanted, chosen, rivals, test)
    if modes:
        modelled = _with_modes(modelled, modes, uses_modes)
    _add_rivals(component, table, ranked, chosen, uses_modes, rows)
    count = 2 if modes and modes.is_two else 1
    return Estimate(
        "fitted", modes=count, modes_p_value=test.p_value if test else None, modelled=modelled
    )


def _modes_win(
    component: Component, wanted: str, chosen: Fit, rivals: dict[str, Fit], test: ModeTest | None
) -> bool:
    """A distribution or estimator that the user asked for stands, unless they also gave a split."""
    if component.settings.split_at or test is None:
        return True
    if wanted == "auto":
        extra_parameters = 3
        return rivals["weibull"].aic - test.statistic + 2 * extra_parameters < chosen.aic
    return chosen is rivals["weibull"]


def _with_modes(single: ComponentModel, modes: TwoModes, is_used: bool) -> ComponentModel:
    component = single.component
    curves = {name: all_copies(component, model) for name, model in modes.curves.items()}
    if not is_used:
        return replace(single, alternatives=curves)
    early, late = (all_copies(component, mode) for mode in modes.modes)
    return replace(
        single,
        model=curves[modes.chosen],
        description=f"Two modes, {modes.chosen}" if modes.is_two else "A weak sub-population",
        alternatives=curves | {"one mode": single.model},
        modes=(early, late),
        lognormal=None,
    )


def _add_rivals(
    component: Component,
    table: LifeTable,
    ranked: list[Fit],
    chosen: Fit,
    uses_modes: bool,
    rows: Rows,
) -> None:
    fits = ranked if chosen in ranked else [*ranked, chosen]
    best = ranked[0]
    rows.add(
        "distribution_fits",
        component=component.name,
        distribution=[fit.distribution for fit in fits],
        estimator=["likelihood" if fit in ranked else "rank-regression" for fit in fits],
        **{
            key: [getattr(fit, key) for fit in fits]
            for key in ("shape", "scale", "location", "log_likelihood", "aic")
        },
        aic_above_best=[fit.aic - best.aic for fit in fits],
        rank=[ranked.index(fit) + 1 if fit in ranked else None for fit in fits],
        is_used=[fit is chosen and not uses_modes for fit in fits],
    )
    youngest = table.age_to.min()
    ages = youngest * max(table.oldest_age / youngest, 2) ** _CURVE_STEPS
    rows.add(
        "distribution_curves",
        component=component.name,
        distribution=Repeated([fit.distribution for fit in ranked], [len(ages)] * len(ranked)),
        age=np.tile(ages, len(ranked)),
        reliability=np.exp(
            -np.concatenate([fit.curve().cumulative_hazard(ages) for fit in ranked])
        ),
    )
    used = next(fit for fit in ranked if fit.distribution == chosen.distribution)
    if used.aic - best.aic > CLEARLY_BETTER and not uses_modes:
        message = (
            f"A {best.distribution} fits better than the {used.distribution} used, by"
            f" {used.aic - best.aic:.1f} in AIC. They agree on the ages seen, but may part widely"
            " past them."
        )
        rows.notice("warning", "better_distribution", message, component.name)
