"""A Weibull of assumed shape, for a component with too few failures to show its own."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from warranty.life.batch import Batch
from warranty.life.distributions import cumulative_hazard
from warranty.life.draws import uniform_draws
from warranty.life.fit import has_scale, maximum_of
from warranty.life.model import LifeModel, as_ages
from warranty.life.table import Floats, LifeTable


@dataclass(frozen=True, eq=False)
class FixedShape(LifeModel):
    """`H(t) = failures * (t / unit_age) ** shape`, as uncertain as a Poisson count."""

    shape: float
    failures: float
    unit_age: float  # The age at which one failure in the table would mean H = 1.
    failure_draws: Floats

    @property
    def scale(self) -> float:
        return self.unit_age * self.failures ** (-1 / self.shape) if self.failures else np.inf

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self.failures * self._per_failure(ages)

    def draws(self, ages: Floats) -> Floats:
        return np.outer(self._per_failure(ages), self.failure_draws).T

    def band(self, ages: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Return Garwood's exact bounds, which hold for no failures too."""
        tail = (1 - confidence) / 2
        least = gammaincinv(self.failures, tail) if self.failures else 0
        most = gammaincinv(self.failures + 1, 1 - tail)
        per_failure = self._per_failure(as_ages(ages))
        return np.exp(-most * per_failure), np.exp(-least * per_failure)

    def _per_failure(self, ages: Floats) -> Floats:
        return cumulative_hazard("weibull", ages, self.shape, self.unit_age)


def fit_fixed_shape(
    table: LifeTable, shape: float, rng: np.random.Generator, unseen: float = 1.0
) -> FixedShape | None:
    """Fit the scale alone, or return None where no unit has any age.

    `unseen` is the failure that an upper bound adds to those seen. The components of one
    system share it: a whole one each would make fifty sound parts look like fifty failures.
    """
    if table.oldest_age == 0:
        return None
    exposure = float(table.count @ (table.age / table.oldest_age) ** shape)
    oldest = table.oldest_age
    if has_scale(table):
        batch = Batch.of([table])
        best = maximum_of("weibull", batch, shape)
        if best.converged[0]:
            exposure, oldest = table.failures / np.exp(best.parameters[0, 0]), batch.oldest[0]
    draws = gammaincinv(table.failures + unseen, uniform_draws(rng))
    return FixedShape(shape, table.failures, float(oldest * exposure ** (1 / shape)), draws)
