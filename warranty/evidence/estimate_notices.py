"""What to tell the user of an estimate: doubts about it, and the settings that it did not use."""

from collections.abc import Iterator

from scipy.special import chdtrc

from warranty.evidence.estimates import Estimate, wanted_distribution
from warranty.evidence.table_fits import MIN_FAILURES
from warranty.life.fit import Fit
from warranty.notices import Level, Notice, unused_setting
from warranty.study.product import Component, Product
from warranty.study.study import ComponentModel
from warranty.words import distribution_name

# Another distribution is clearly better when its AIC is lower by more than this.
CLEARLY_BETTER = 4
# The failures contradict a known shape at this level.
_CONTRADICTED = 0.01


def estimate_notices(
    product: Product, component: Component, estimate: Estimate, chosen: ComponentModel | None
) -> Iterator[Notice]:
    """Yield a component's notices, given the model that was chosen from all its evidence."""
    fit = estimate.modelled.fit if estimate.modelled else None
    if fit is None:
        # `unused.py` speaks for a model that comes from elsewhere.
        if chosen and chosen.basis.startswith("claims"):
            yield from _unused_without_a_fit(component)
        return
    yield from _of_modes(product, component, estimate)
    yield from _unused_beside_a_fit(component, estimate)
    if fit.is_shape_known:
        yield from _of_known_shape(estimate, fit)
    else:
        yield from _of_distribution(product, component, estimate, fit)
        yield from _of_better_fit(
            estimate, fit, "note" if chosen and chosen.has_effects else "warning"
        )


def product_notices(product: Product, estimates: dict[str, Estimate]) -> Iterator[Notice]:
    """Yield a notice for each of the project's settings that no component had a use for."""
    analysis, modes = product.settings.analysis, product.settings.modes
    if modes.max == 3 and not modes.alpha:
        yield unused_setting(["[modes] max"], "alpha = 0 turns off the tests for modes")
    are_fitted = [
        estimates[each.name].status == "fitted" for each in product.components if each.table
    ]
    if analysis.fixed_shape != 1 and are_fitted and all(are_fitted):
        why = f"it serves only under {MIN_FAILURES} failures, and every component has a fit"
        yield unused_setting(["[analysis] fixed_shape"], why, level="note")


def _given(component: Component, *keys: str) -> list[str]:
    return [key for key in keys if getattr(component.settings, key) is not None]


def _unused_without_a_fit(component: Component) -> Iterator[Notice]:
    keys = _given(component, "distribution", "split_at", "class_width", "early_mode")
    if component.settings.shape and component.settings.distribution:
        keys.remove("distribution")  # It can only be the Weibull that serves.
    if keys:
        yield unused_setting(keys, f"a fit needs {MIN_FAILURES} failures at different ages")


def _unused_beside_a_fit(component: Component, estimate: Estimate) -> Iterator[Notice]:
    separation = estimate.found_modes.separation if estimate.found_modes else None
    splits, group_fits = (separation.splits, separation.group_fits) if separation else ([], [])
    if component.settings.fixed_shape and all(group_fits):
        why = (
            f"it serves only under {MIN_FAILURES} failures. To hold a known shape whatever the"
            " failures, set shape instead"
        )
        yield unused_setting(["fixed_shape"], why)
    if not splits and (keys := _given(component, "class_width", "early_mode")):
        yield unused_setting(keys, "its failures were not split into modes", level="note")
    used_width = max((split.classes.width for split in splits), default=0)
    if component.settings.class_width and used_width > component.settings.class_width:
        why = f"it would make too many classes, so they are {used_width:g} wide"
        yield unused_setting(["class_width"], why, level="note")
    is_other = component.settings.distribution not in (None, "weibull", "auto")
    if is_other and estimate.uses_modes:
        yield unused_setting(["distribution"], "with split_at, each mode is a Weibull")


def _of_modes(product: Product, component: Component, estimate: Estimate) -> Iterator[Notice]:
    modes, given_ages = estimate.found_modes, component.settings.split_ages
    if given_ages and not (modes and modes.separation.is_given):
        ages = " and ".join(f"{age:g}" for age in given_ages)
        message = f"split_at = {ages} leaves too few failures on one side, so it is ignored."
        yield Notice("warning", "split_at", message)
    if modes and modes.count == 1:
        message = (
            f"Failures die away as if only {modes.joint.fraction:.2%} of the units were weak. No"
            " second mode shows, but one Weibull does not fit, so the roll-up follows that"
            " sub-population."
        )
        if estimate.uses_modes:
            yield Notice("note", "weak_subpopulation", message)
    if modes and estimate.uses_modes and modes.rollup != product.settings.analysis.rollup:
        why = "its failures cannot be split into groups, so the joint fit serves"
        yield unused_setting(["[analysis] rollup"], why)


def _of_known_shape(estimate: Estimate, held: Fit) -> Iterator[Notice]:
    free = next((fit for fit in estimate.ranked if fit.distribution == "weibull"), None)
    if free and chdtrc(1, 2 * max(free.log_likelihood - held.log_likelihood, 0)) < _CONTRADICTED:
        message = (
            f"Its failures speak against shape = {held.shape:g}: they give {free.shape:.3g}. The"
            " results hold the shape as given."
        )
        yield Notice("warning", "shape_contradicted", message)


def _of_distribution(
    product: Product, component: Component, estimate: Estimate, fit: Fit
) -> Iterator[Notice]:
    wanted = wanted_distribution(product, component)
    if component.settings.shape:
        yield unused_setting(["shape"], "no scale fits the failures at that shape")
    if wanted not in ("auto", fit.distribution):
        message = f"A {distribution_name(wanted)} cannot be fitted, so a Weibull is used."
        yield Notice("warning", "distribution", message)
    if product.settings.analysis.estimator != fit.estimator:
        is_late = component.table is not None and component.table.has_late_entry
        where = " to units that enter late" if is_late else ""
        message = f"Rank regression does not apply{where}; fitted by likelihood."
        yield Notice("note", "estimator", message)


def _of_better_fit(estimate: Estimate, fit: Fit, level: Level) -> Iterator[Notice]:
    best = estimate.ranked[0]
    used = next(each for each in estimate.ranked if each.distribution == fit.distribution)
    if used.aic - best.aic > CLEARLY_BETTER and not estimate.uses_modes:
        message = (
            f"A {distribution_name(best.distribution)} curve fits its claims better than the"
            f" {distribution_name(used.distribution)} used. They agree on the ages seen, but may"
            " part widely past them."
        )
        yield Notice(level, "better_distribution", message)
