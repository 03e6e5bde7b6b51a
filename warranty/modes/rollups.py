"""A component with several modes: its split into groups, and its four roll-ups."""

from dataclasses import dataclass

import numpy as np

from warranty.clock import DAYS_IN
from warranty.life.fit import Fit, fit_all
from warranty.life.fixed_shape import fit_fixed_shape
from warranty.life.model import AtOnce, Competing, LifeModel
from warranty.life.table import LifeTable
from warranty.modes.detect import ModeTest
from warranty.modes.falcetta import Split, groups_of, mixing_ages, split_in_turn
from warranty.modes.joint import JointFit
from warranty.modes.joint_model import joint_model
from warranty.modes.normalised_sum import NormalisedSum
from warranty.study.product import Component, Product

UNGUARDED = "joint, unguarded"
_SUM_LIMIT_DAYS = 600 * 7  # Falcetta's 600 weeks.


@dataclass(frozen=True)
class Groups:
    """The failures as the heuristic divides them, a group for each mode."""

    splits: list[Split]
    is_given: bool  # Whether the settings gave the ages of the splits.
    tables: list[LifeTable]
    fits: list[Fit | None]


@dataclass(frozen=True)
class Modes:
    """What the tests found in a table that one Weibull does not describe."""

    # 1 for a weak sub-population alone: the joint curve fits, but its late mode is nothing.
    count: int
    joint: JointFit
    groups: Groups | None  # None where the heuristic cannot divide the failures.
    curves: dict[str, LifeModel]
    rollup: str  # Which of the curves serves.
    by_mode: tuple[LifeModel, ...]  # That curve's part for each mode, the early one first.


def find_modes(
    product: Product,
    component: Component,
    table: LifeTable,
    weibull: Fit,
    tests: dict[int, ModeTest],
    rng: np.random.Generator,
) -> Modes | None:
    """Return a table's modes, from the tests for each number of them; None for one Weibull."""
    alpha, given_ages = product.settings.modes.alpha, component.settings.split_ages
    test = tests.get(len(given_ages) + 1)
    if test and (groups := _groups(product, component, table, given_ages, is_given=True)):
        return _modes(product, component, table, weibull, test, groups, rng)
    if 2 not in tests or not tests[2].rejects_fewer_modes(alpha):
        return None
    found = [test for test in tests.values() if test.finds_every_mode(alpha)]
    if not found:
        return _weak_subpopulation(tests[2], weibull, rng)
    test = max(found, key=lambda each: each.joint.modes)
    groups = _groups(product, component, table, mixing_ages(table, test.joint), is_given=False)
    return _modes(product, component, table, weibull, test, groups, rng)


def _groups(
    product: Product, component: Component, table: LifeTable, ages: list[float], is_given: bool
) -> Groups | None:
    own = component.settings
    early_mode = own.early_mode or product.settings.modes.early_mode
    splits = split_in_turn(table, ages, own.class_width, early_mode)
    if splits is None:
        return None
    tables = groups_of(splits)
    return Groups(splits, is_given, tables, fit_all(tables))


def _weak_subpopulation(test: ModeTest, weibull: Fit, rng: np.random.Generator) -> Modes | None:
    early_failures, late_failures = test.joint.failures
    if test.joint.fraction == 1 or early_failures < late_failures:
        return None
    return _joint_alone(1, test, weibull, rng)


def _joint_alone(count: int, test: ModeTest, weibull: Fit, rng: np.random.Generator) -> Modes:
    joint = joint_model(test, weibull, rng)
    curves: dict[str, LifeModel] = {"joint": joint}
    if joint.guard:
        curves[UNGUARDED] = joint.unguarded()
    return Modes(count, test.joint, None, curves, "joint", joint.by_mode())


def _modes(
    product: Product,
    component: Component,
    table: LifeTable,
    weibull: Fit,
    test: ModeTest,
    groups: Groups | None,
    rng: np.random.Generator,
) -> Modes:
    joint = _joint_alone(test.joint.modes, test, weibull, rng)
    if groups is None:
        return joint
    shape = component.settings.fixed_shape or product.settings.analysis.fixed_shape
    models = tuple(
        fit.model(rng) if fit else fit_fixed_shape(group, shape, rng) or AtOnce()
        for group, fit in zip(groups.tables, groups.fits, strict=True)
    )
    curves = joint.curves | {
        "split": Competing(models),
        "early-mode": models[0],
        "normalised-sum": NormalisedSum(models, _sum_limit(product, table)),
    }
    rollup = product.settings.analysis.rollup
    by_mode: tuple[LifeModel, ...] = models
    if rollup == "joint":
        by_mode = joint.by_mode
    elif rollup == "early-mode":
        by_mode = models[0], AtOnce()
    return Modes(joint.count, test.joint, groups, curves, rollup, by_mode)


def _sum_limit(product: Product, table: LifeTable) -> float:
    """Return the setting; else Falcetta's limit, or a longer one where the ages come near it."""
    analysis = product.settings.analysis
    longest = max([*(analysis.horizons or ()), analysis.warranty or 0, table.oldest_age])
    usual = _SUM_LIMIT_DAYS / DAYS_IN.get(analysis.unit, np.inf)
    return product.settings.modes.sum_limit or (usual if usual > 1.5 * longest else 4 * longest)
