"""Falcetta's first roll-up: the two groups' densities, added and scaled to sum to 1."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from warranty.life.distributions import CERTAIN_FAILURE
from warranty.life.model import LifeModel
from warranty.life.table import Floats


@dataclass(frozen=True, eq=False)
class NormalisedSum(LifeModel):
    """`F(t) = (F1(t) + F2(t)) / (F1(limit) + F2(limit))`: every unit has failed by `limit`."""

    early: LifeModel
    late: LifeModel
    limit: float

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self._scaled(ages, self.early.cumulative_hazard, self.late.cumulative_hazard)

    def draws(self, ages: Floats) -> Floats:
        return self._scaled(ages, self.early.draws, self.late.draws)

    def _scaled(self, ages: Floats, *hazards: Callable[[Floats], Floats]) -> Floats:
        early, late = (-np.expm1(-hazard(np.append(ages, self.limit))) for hazard in hazards)
        failed = early + late
        with np.errstate(divide="ignore"):
            hazard = -np.log1p(-np.minimum(failed[..., :-1] / failed[..., -1:], 1))
        return np.minimum(hazard, CERTAIN_FAILURE)
