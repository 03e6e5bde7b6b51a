"""Falcetta's first roll-up: the groups' densities, added and scaled to sum to 1."""

from dataclasses import dataclass

import numpy as np

from warranty.life.distributions import CERTAIN_FAILURE
from warranty.life.draws import Draws
from warranty.life.model import LifeModel
from warranty.life.table import Floats


@dataclass(frozen=True, eq=False)
class NormalisedSum(LifeModel):
    """`F(t) = (F1(t) + F2(t)) / (F1(limit) + F2(limit))`, and so for three: all fail by `limit`."""

    groups: tuple[LifeModel, ...]
    limit: float

    def cumulative_hazard(self, ages: Floats) -> Floats:
        ages = np.append(ages, self.limit)
        return _normalised(*(group.cumulative_hazard(ages) for group in self.groups))

    def hazard_draws(self, ages: Floats) -> Draws:
        ages = np.append(ages, self.limit)
        return Draws.combine(_normalised, [group.hazard_draws(ages) for group in self.groups])


def _normalised(*hazards: Floats) -> Floats:
    """Add the groups' shares failed, and scale them to reach 1 at the last age, the limit."""
    failed = np.asarray(sum(-np.expm1(-hazard) for hazard in hazards))
    with np.errstate(divide="ignore"):
        hazard = -np.log1p(-np.minimum(failed[..., :-1] / failed[..., -1:], 1))
    return np.minimum(hazard, CERTAIN_FAILURE)
