"""The four roll-ups of a component with several modes."""

from dataclasses import dataclass

import numpy as np

from warranty.clock import DAYS_IN
from warranty.life.fit import Fit
from warranty.life.fixed_shape import fit_fixed_shape
from warranty.life.model import AtOnce, Competing, LifeModel
from warranty.life.table import LifeTable
from warranty.modes.joint import JointFit
from warranty.modes.joint_model import joint_model
from warranty.modes.normalised_sum import NormalisedSum
from warranty.modes.separation import Separation
from warranty.study.product import Product

UNGUARDED = "joint, unguarded"
_SUM_LIMIT_DAYS = 600 * 7  # Falcetta's 600 weeks.


@dataclass(frozen=True)
class ModeModels:
    """A table's separation, with the life models that it gives."""

    separation: Separation
    curves: dict[str, LifeModel]
    rollup: str  # Which of the curves serves.
    by_mode: tuple[LifeModel, ...]  # That curve's part for each mode, the early one first.

    @property
    def count(self) -> int:
        return self.separation.count

    @property
    def joint(self) -> JointFit:
        return self.separation.test.joint


def roll_up(
    product: Product,
    table: LifeTable,
    separation: Separation,
    weibull: Fit,
    assumed_shape: float,
    rng: np.random.Generator,
) -> ModeModels:
    """Make each roll-up. A group that cannot be fitted takes the assumed shape."""
    joint = joint_model(separation.test, weibull, rng)
    curves: dict[str, LifeModel] = {"joint": joint}
    if joint.guard:
        curves[UNGUARDED] = joint.unguarded()
    if not separation.splits:
        return ModeModels(separation, curves, "joint", joint.by_mode())
    groups = tuple(
        fit.model(rng) if fit else fit_fixed_shape(group, assumed_shape, rng) or AtOnce()
        for group, fit in zip(separation.groups, separation.group_fits, strict=True)
    )
    curves["split"] = Competing(groups)
    curves["early-mode"] = groups[0]
    curves["normalised-sum"] = NormalisedSum(groups, _sum_limit(product, table))
    rollup = product.settings.analysis.rollup
    by_mode: tuple[LifeModel, ...] = groups
    if rollup == "joint":
        by_mode = joint.by_mode()
    elif rollup == "early-mode":
        by_mode = groups[0], AtOnce()
    return ModeModels(separation, curves, rollup, by_mode)


def _sum_limit(product: Product, table: LifeTable) -> float:
    """Return the setting; else Falcetta's limit, or a longer one where the ages come near it."""
    analysis = product.settings.analysis
    longest = max([*(analysis.horizons or ()), analysis.warranty or 0, table.oldest_age])
    usual = _SUM_LIMIT_DAYS / DAYS_IN.get(analysis.unit, np.inf)
    return product.settings.modes.sum_limit or (usual if usual > 1.5 * longest else 4 * longest)
