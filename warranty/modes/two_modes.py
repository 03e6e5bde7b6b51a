"""A two-mode component: its split, its four roll-ups, and their rows."""

from dataclasses import dataclass

import numpy as np

from warranty.clock import DAYS_IN
from warranty.life.fit import Fit
from warranty.life.fixed_shape import fit_fixed_shape
from warranty.life.model import AtOnce, Competing, LifeModel
from warranty.life.table import LifeTable
from warranty.modes.detect import ModeTest
from warranty.modes.falcetta import Split, mixing_age, split_modes
from warranty.modes.joint_model import joint_model
from warranty.modes.normalised_sum import NormalisedSum
from warranty.study.product import Component, Product
from warranty.study.rows import Rows

UNGUARDED = "joint, unguarded"
_SUM_LIMIT_DAYS = 600 * 7  # Falcetta's 600 weeks.
_MAX_LISTED_AGES = 200


@dataclass(frozen=True)
class TwoModes:
    curves: dict[str, LifeModel]
    chosen: str
    modes: tuple[LifeModel, LifeModel]
    # False for a weak sub-population alone: the joint curve fits, but its late mode is nothing.
    is_two: bool = True


@dataclass(frozen=True)
class Groups:
    """A split, and the Weibull of its early and of its late group."""

    split: Split
    fits: tuple[Fit | None, Fit | None]


def split_of(
    product: Product, component: Component, table: LifeTable, test: ModeTest
) -> Split | None:
    """Split at the user's age; failing that, where the test's two modes meet."""
    modes, own = product.settings.modes, component.settings
    early_mode = own.early_mode or modes.early_mode
    if own.split_at and (split := split_modes(table, own.split_at, own.class_width, early_mode)):
        return split
    if not test.finds_two_modes(modes.alpha):
        return None
    return split_modes(table, mixing_age(table, test.joint), own.class_width, early_mode)


def two_modes(
    product: Product,
    component: Component,
    table: LifeTable,
    weibull: Fit,
    test: ModeTest | None,
    groups: Groups | None,
    rng: np.random.Generator,
    rows: Rows,
) -> TwoModes | None:
    settings, own, name = product.settings, component.settings, component.name
    split = groups.split if groups else None
    is_given = split is not None and split.split_at == own.split_at
    if own.split_at and not is_given:
        message = (
            f"split_at = {own.split_at:g} leaves too few failures on one side, so it is ignored."
        )
        rows.notice("warning", "split_at", message, name)
    if test is None or not (split or test.rejects_one_weibull(settings.modes.alpha)):
        return None
    joint = joint_model(test, weibull, rng)
    curves: dict[str, LifeModel] = {"joint": joint} | (
        {UNGUARDED: joint.free()} if joint.guard else {}
    )

    if not split and not test.finds_two_modes(settings.modes.alpha):
        if test.joint.fraction == 1 or test.joint.early_failures < test.joint.late_failures:
            return None
        message = (
            f"Failures die away as if only {test.joint.fraction:.2%} of the units were weak. No"
            " second mode shows, but one Weibull does not fit, so the roll-up follows that"
            " sub-population."
        )
        rows.notice("note", "weak_subpopulation", message, name)
        return TwoModes(curves, "joint", joint.modes(), is_two=False)

    rows.add(
        "mode_fits",
        component=name,
        method="joint",
        mode=[1, 2],
        failures=[test.joint.early_failures, test.joint.late_failures],
        fraction=[test.joint.fraction, 1.0],
        shape=list(test.joint.shapes),
        scale=list(test.joint.scales),
        split_at=split.split_at if split else None,
        log_likelihood=test.joint.log_likelihood,
    )
    if not groups:
        return TwoModes(curves, "joint", joint.modes())
    _add_steps(name, groups.split, is_given, rows)
    early, late = _group_models(product, component, groups, rng, rows)
    curves |= {
        "split": Competing((early, late)),
        "early-mode": early,
        "normalised-sum": NormalisedSum(early, late, _sum_limit(product, table)),
    }
    chosen = settings.analysis.rollup
    modes = (
        joint.modes()
        if chosen == "joint"
        else (early, AtOnce() if chosen == "early-mode" else late)
    )
    return TwoModes(curves, chosen, modes)


def _group_models(
    product: Product, component: Component, groups: Groups, rng: np.random.Generator, rows: Rows
) -> list[LifeModel]:
    models: list[LifeModel] = []
    split = groups.split
    for mode, group, fit in zip((1, 2), (split.early, split.late), groups.fits, strict=True):
        shape = component.settings.fixed_shape or product.settings.analysis.fixed_shape
        models.append(fit.model(rng) if fit else fit_fixed_shape(group, shape, rng) or AtOnce())
        rows.add(
            "mode_fits",
            component=component.name,
            method="falcetta",
            mode=mode,
            failures=group.failures,
            fraction=1.0,
            shape=fit and fit.shape,
            scale=fit and fit.scale,
            split_at=split.split_at,
            log_likelihood=fit and fit.log_likelihood,
        )
    return models


def _sum_limit(product: Product, table: LifeTable) -> float:
    analysis = product.settings.analysis
    longest = max([*(analysis.horizons or ()), analysis.warranty or 0, table.oldest_age])
    usual = _SUM_LIMIT_DAYS / DAYS_IN.get(analysis.unit, np.inf)
    return product.settings.modes.sum_limit or (usual if usual > 1.5 * longest else 4 * longest)


def _add_steps(name: str, split: Split, is_given: bool, rows: Rows) -> None:
    rows.add(
        "mode_splits",
        component=name,
        split_at=split.split_at,
        is_given=is_given,
        class_width=split.classes.width,
        failures_before=split.failures_before,
        rate=split.rate,
        early_shape=split.early_mode.shape,
        early_scale=split.early_mode.scale,
        share_before=split.share_before,
        early_total=split.early_total,
        failures_moved=split.moved_counts.sum(),
    )
    rows.add(
        "mode_split_classes",
        component=name,
        age_from=split.classes.age_to - split.classes.width,
        age_to=split.classes.age_to,
        failures=split.classes.failures,
        at_risk=split.classes.at_risk,
        hazard=split.classes.hazard,
    )
    simulated = split.simulated_ages[:: len(split.simulated_ages) // _MAX_LISTED_AGES + 1]
    rows.add(
        "mode_split_ages",
        component=name,
        kind="simulated",
        age=simulated,
        failures=np.ones(len(simulated)),
    )
    rows.add(
        "mode_split_ages",
        component=name,
        kind="moved",
        age=split.moved_ages,
        failures=split.moved_counts,
    )
