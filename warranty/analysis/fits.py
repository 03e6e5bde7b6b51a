"""Fit each component's life table, and choose the model that its own data give."""

from dataclasses import dataclass, replace

import numpy as np

from warranty.analysis.exposure import Exposure
from warranty.analysis.modes import TwoModes, two_modes
from warranty.analysis.rows import Rows
from warranty.analysis.study import Modelled, all_copies
from warranty.analysis.subject import Component, Product
from warranty.life.draws import generator, normal_draws
from warranty.life.fit import PARAMETERS, Fit, fit_all
from warranty.life.fixed_shape import fit_fixed_shape
from warranty.life.intervals import shape_intervals
from warranty.life.model import UncertainLevel
from warranty.life.rank_regression import RANKED_DISTRIBUTIONS, rank_regression
from warranty.life.table import LifeTable
from warranty.modes.detect import ModeTest, mode_tests

MIN_FAILURES = 5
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
    modelled: Modelled | None = None  # None without any exposure.


def estimate_all(product: Product, exposure: Exposure, rows: Rows) -> dict[str, Estimate]:
    settings = product.settings
    tables = {each.name: each.table for each in product.components if each.table}
    weibulls = {
        name: fit.with_shape_variance(exposure.shape_variance_factors.get(name, 1))
        for name, fit in zip(tables, fit_all(list(tables.values())), strict=True)
        if fit
    }
    confidence = settings.analysis.confidence
    found = shape_intervals(
        [tables[name] for name in weibulls], list(weibulls.values()), confidence
    )
    intervals = dict(zip(weibulls, found, strict=True))

    fitted = {
        name: tables[name] for name in weibulls if round(tables[name].failures, 6) >= MIN_FAILURES
    }
    rivals = {name: {"weibull": weibulls[name]} for name in fitted}
    for distribution in list(PARAMETERS)[1:]:
        for name, fit in zip(fitted, fit_all(list(fitted.values()), distribution), strict=True):
            rivals[name] |= {distribution: fit} if fit else {}
    split_at = {name: settings.for_component(name).split_at for name in fitted}
    tested = [name for name in fitted if settings.modes.alpha or split_at[name]]
    found_tests = mode_tests([fitted[name] for name in tested], [split_at[name] for name in tested])
    tests = dict(zip(tested, found_tests, strict=True))

    estimates = {}
    for component in product.components:
        name = component.name
        if name in fitted:
            estimate = _fitted(
                product, component, fitted[name], rivals[name], tests.get(name), rows
            )
            if exposure.error and component.from_claims and (found_model := estimate.modelled):
                factors = np.exp(exposure.error * normal_draws(generator(product.name), 1)[:, 0])
                estimate = replace(
                    estimate,
                    modelled=replace(found_model, model=UncertainLevel(found_model.model, factors)),
                )
        elif name in tables:
            status = "few_failures" if name in weibulls else "not_estimable"
            estimate = Estimate(status if tables[name].failures else "no_failures")
            modelled = _assumed(product, component, tables[name], 1 / (len(tables) - len(fitted)))
            estimate = replace(estimate, modelled=modelled)
        else:
            estimate = Estimate()
        estimates[name] = replace(
            estimate, weibull=weibulls.get(name), shape_interval=intervals.get(name, (None, None))
        )
    return estimates


def _assumed(
    product: Product, component: Component, table: LifeTable, unseen: float
) -> Modelled | None:
    shape = component.settings.fixed_shape or product.settings.analysis.fixed_shape
    model = fit_fixed_shape(table, shape, generator(product.name, component.name), unseen)
    if model is None:
        return None
    return Modelled(
        component, all_copies(component, model), "claims", f"Weibull, shape fixed at {shape:g}"
    )


def _fitted(
    product: Product,
    component: Component,
    table: LifeTable,
    rivals: dict[str, Fit],
    test: ModeTest | None,
    rows: Rows,
) -> Estimate:
    analysis, name = product.settings.analysis, component.name
    wanted = component.settings.distribution or analysis.distribution
    ranked = sorted(rivals.values(), key=lambda fit: fit.aic)
    likeliest = ranked[0] if wanted == "auto" else rivals.get(wanted, rivals["weibull"])
    if wanted not in ("auto", likeliest.distribution):
        rows.notice(
            "warning", "distribution", f"A {wanted} cannot be fitted, so a Weibull is used.", name
        )
    chosen = likeliest
    if analysis.estimator == "rank-regression":
        by_ranks = chosen.distribution in RANKED_DISTRIBUTIONS and rank_regression(
            table, chosen.distribution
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
    modelled = Modelled(
        component,
        all_copies(component, model),
        "claims",
        title,
        chosen,
        lognormal=all_copies(component, lognormal.curve()) if lognormal else None,
    )
    modes = two_modes(product, component, table, rivals["weibull"], test, rng, rows)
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


def _with_modes(single: Modelled, modes: TwoModes, is_used: bool) -> Modelled:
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
    for fit in ranked:
        reliability = fit.curve().reliability(ages)
        rows.add(
            "distribution_curves",
            component=component.name,
            distribution=fit.distribution,
            age=ages,
            reliability=reliability,
        )
    used = next(fit for fit in ranked if fit.distribution == chosen.distribution)
    if used.aic - best.aic > CLEARLY_BETTER and not uses_modes:
        message = (
            f"A {best.distribution} fits better than the {used.distribution} used, by"
            f" {used.aic - best.aic:.1f} in AIC. They agree on the ages seen, but may part widely"
            " past them."
        )
        rows.notice("warning", "better_distribution", message, component.name)
