"""Hold a model, or the assumption of independence, against the failures seen."""

from dataclasses import dataclass

import numpy as np
from scipy.special import pdtr, pdtrc

from warranty.life.goodness import hazard_endured
from warranty.life.model import LifeModel
from warranty.life.table import Floats, LifeTable

_TAIL = 0.005  # Each side of a 99% range.
# What a unit adds to the prediction where the model holds its survival impossible.
_MOST_HAZARD = 1e3
# Two components are linked from this many shared failures, and this share of the rarer one's.
MIN_TOGETHER, MIN_SHARE_TOGETHER = 5, 0.1
_SHIFTS = [steps for steps in range(-10, 11) if steps != 0]
# Small, because every pair of components is tested.
_LINKED_P_VALUE = 1e-6


@dataclass(frozen=True)
class FieldCheck:
    """Failures seen, against a Poisson count of the predicted mean."""

    observed: float
    predicted: float

    @property
    def has_too_few(self) -> bool:
        return bool(pdtr(round(self.observed), self.predicted) < _TAIL)

    @property
    def has_too_many(self) -> bool:
        count = round(self.observed)
        return count > 0 and bool(pdtrc(count - 1, self.predicted) < _TAIL)


def field_check(model: LifeModel, table: LifeTable) -> FieldCheck:
    """Compare the failures seen with those that the model predicts while each unit was watched."""
    hazard = np.clip(hazard_endured(table, model), 0, _MOST_HAZARD)
    return FieldCheck(table.failures, float(table.count @ hazard))


def shared_ages(one: LifeTable, other: LifeTable) -> int:
    """Return how many exact failure ages two tables share, or 0 if chance could explain them.

    Chance is measured by shifting one table a few steps of its resolution either way.
    """
    first, second = _exact_failure_ages(one), _exact_failure_ages(other)
    shared = len(np.intersect1d(first, second))
    if shared < max(MIN_TOGETHER, MIN_SHARE_TOGETHER * min(len(first), len(second))):
        return 0
    resolution = np.diff(np.union1d(first, second)).min()
    first_steps, second_steps = np.rint(first / resolution), np.rint(second / resolution)
    by_chance = np.mean([np.isin(first_steps + shift, second_steps).sum() for shift in _SHIFTS])
    # A few shifts without a match do not show that chance gives none.
    p_value = pdtrc(shared - 1, by_chance + 0.1)
    return shared if p_value < _LINKED_P_VALUE else 0


def _exact_failure_ages(table: LifeTable) -> Floats:
    return np.unique(table.age_to[table.age_from == table.age_to])
