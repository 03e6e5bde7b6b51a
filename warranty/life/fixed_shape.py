"""A Weibull of assumed shape, for a component with too few failures to show its own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from warranty.life.distributions import cumulative_hazard, power_of_age
from warranty.life.draws import DRAWS, Draws, drawn_by_weight, generator, uniform_draws
from warranty.life.fit import fit_known_shape
from warranty.life.model import LifeModel, as_ages
from warranty.life.regroup import coarsened, unrounded
from warranty.life.table import Floats, LifeTable

# The prior of a shape in doubt is lognormal: 95% lies within a factor of 2.7 of the assumed one.
_LOG_SHAPE_ERROR = 0.5
_SCORES = np.linspace(-4, 4, 65)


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

    @cached_property
    def extra_failure(self) -> "FixedShape":
        """The hazard that one more failure would add.

        Its draws are the same for every part, as they stand for one failure wherever it falls.
        """
        draws = gammaincinv(1, uniform_draws(generator("extra failure")))
        return replace(self, failures=1.0, failure_draws=draws)

    def allowing_for(self, more_failures: float, rng: np.random.Generator) -> "FixedShape":
        """Return the same curve, with the draws of this many failures more than were seen."""
        failures = self.failures + more_failures
        draws = gammaincinv(failures, uniform_draws(rng)) if failures else np.zeros(DRAWS)
        return replace(self, failure_draws=draws)

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self.failures * self._per_failure(ages)

    def hazard_draws(self, ages: Floats) -> Draws:
        return Draws(np.outer(self.failure_draws, self._per_failure(ages)))

    def band(self, ages: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Return Garwood's exact bounds, which hold for no failures too."""
        tail = (1 - confidence) / 2
        least = gammaincinv(self.failures, tail) if self.failures else 0
        most = gammaincinv(self.failures + 1, 1 - tail)
        per_failure = self._per_failure(as_ages(ages))
        return np.exp(-most * per_failure), np.exp(-least * per_failure)

    def _per_failure(self, ages: Floats) -> Floats:
        return cumulative_hazard("weibull", ages, self.shape, self.unit_age)


@dataclass(frozen=True, eq=False)
class ShapeInDoubt(LifeModel):
    """A model of assumed shape, each of whose draws has a shape of its own."""

    model: LifeModel
    oldest: float
    # For each draw: the change in `ln H` at the oldest age, and the change in shape.
    changes: Floats

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self.model.cumulative_hazard(ages)

    def hazard_draws(self, ages: Floats) -> Draws:
        return self.model.hazard_draws(ages) * power_of_age(ages / self.oldest, self.changes)


def fit_fixed_shape(table: LifeTable, shape: float, rng: np.random.Generator) -> FixedShape | None:
    """Fit the scale alone, or return None where no unit was watched for any time.

    Its draws allow for one failure more than were seen, as an upper bound must.
    """
    if table.oldest_age == 0 or _exposure(table, shape) <= 0:
        return None
    if held := fit_known_shape(table, shape):
        unit_age = held.scale * table.failures ** (1 / shape)
    else:
        unit_age = table.oldest_age * float(_exposure(table, shape)) ** (1 / shape)
    draws = gammaincinv(table.failures + 1, uniform_draws(rng))
    return FixedShape(shape, table.failures, unit_age, draws)


def with_shape_in_doubt(
    model: LifeModel, table: LifeTable, shape: float, rng: np.random.Generator
) -> LifeModel:
    """Return a fixed-shape model whose draws have the other shapes that its failures allow.

    Each shape on a grid is weighed by its prior and its likelihood, with the scale integrated out:
    the product of the failures' rises in `t ** shape`, over the exposure to the power of their
    number. A drawn shape's level is then moved so that it expects as many failures as before.
    """
    table = coarsened(unrounded(table)[0])
    failures, oldest = table.where(table.failed), table.oldest_age
    shapes = shape * np.exp(_LOG_SHAPE_ERROR * _SCORES)[:, None]
    log_exposure = np.log(_exposure(table, shapes))
    # An exact age is read as a narrow interval, whose width is the same for every shape.
    starts = np.minimum(failures.age_from, failures.age_to * (1 - 1e-6))
    rises = (failures.age_to / oldest) ** shapes - (starts / oldest) ** shapes
    log_likelihoods = np.log(rises + 1e-300) @ failures.count - table.failures * log_exposure
    drawn = drawn_by_weight(log_likelihoods - _SCORES**2 / 2, uniform_draws(rng))
    at_assumed_shape = log_exposure[len(_SCORES) // 2]
    levels = at_assumed_shape - log_exposure[drawn]
    return ShapeInDoubt(model, oldest, np.column_stack([levels, shapes[drawn, 0] - shape]))


def _exposure(table: LifeTable, shape: Floats | float) -> Floats:
    """Return the failures expected under watch, were `H` 1 at the oldest age."""
    oldest = table.oldest_age
    return ((table.age / oldest) ** shape - (table.entry / oldest) ** shape) @ table.count
