"""Hold a model, or the assumption of independence, against the failures seen."""

from dataclasses import dataclass

import numpy as np
from scipy.special import pdtr, pdtrc

from warranty.life.goodness import hazard_endured
from warranty.life.model import LifeModel
from warranty.life.table import LifeTable

_TAIL = 0.005  # Each side of a 99% range.
MIN_TOGETHER, MIN_SHARE_TOGETHER = 5, 0.1


@dataclass(frozen=True)
class FieldCheck:
    observed: float
    predicted: float

    @property
    def is_contradicted(self) -> bool:
        count = round(self.observed)
        at_least = pdtrc(count - 1, self.predicted) if count else 1
        return bool(min(pdtr(count, self.predicted), at_least) < _TAIL)


def field_check(model: LifeModel, table: LifeTable) -> FieldCheck:
    """Compare the failures seen with those that the model predicts for the same exposure."""
    return FieldCheck(
        table.failures, float(table.count @ np.minimum(hazard_endured(table, model), 1e3))
    )


def shared_ages(one: LifeTable, other: LifeTable) -> int:
    """Return how many exact failure ages two tables share, or 0 if chance could explain them.

    Chance is measured by shifting one table a few steps of its resolution either way.
    """
    first, second = (np.unique(t.age_to[t.age_from == t.age_to]) for t in (one, other))
    shared = len(np.intersect1d(first, second))
    if shared < max(MIN_TOGETHER, MIN_SHARE_TOGETHER * min(len(first), len(second))):
        return 0
    step = np.diff(np.union1d(first, second)).min()
    first, second = np.rint(first / step), np.rint(second / step)
    by_chance = np.mean([np.isin(first + shift, second).sum() for shift in range(-10, 11) if shift])
    return shared if pdtrc(shared - 1, by_chance + 0.1) < 1e-6 else 0
