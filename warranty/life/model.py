"""The life model: what every component becomes, whatever evidence it rests on."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from warranty.life.distributions import CERTAIN_FAILURE, DISTRIBUTIONS, cumulative_hazard
from warranty.life.draws import Draws
from warranty.life.table import Floats


class LifeModel(ABC):
    """Cumulative hazard by age, and draws of its uncertainty. Ages are one-dimensional."""

    @abstractmethod
    def cumulative_hazard(self, ages: Floats) -> Floats:
        """Return `-ln R` at each age; 0 at age 0."""

    def hazard_draws(self, ages: Floats) -> Draws:
        """Return plausible cumulative hazards, a curve a draw: the same curves at every call."""
        return Draws(self.cumulative_hazard(ages)[None, :])

    def exact_age_at(self, hazards: Floats) -> Floats | None:
        """Return the age at each cumulative hazard, or None if it takes a search."""
        return None

    def reliability(self, ages: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(as_ages(ages)))

    def hazard(self, ages: ArrayLike) -> Floats:
        """Return the failure rate just before each positive age."""
        ages = as_ages(ages)
        step = np.maximum(ages, 1e-300) * 1e-7
        now, before = self.cumulative_hazard(np.concatenate([ages, ages - step])).reshape(2, -1)
        return (now - before) / step

    def band(self, ages: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Return the lower and upper confidence bounds of reliability."""
        ages = as_ages(ages)
        draws, best = self.hazard_draws(ages), self.cumulative_hazard(ages)
        if self.is_sum:
            least, most = draws.interval_of_sum(best, confidence)
        else:
            least, most = draws.interval(confidence)
        return np.exp(-np.maximum(most, best)), np.exp(-np.minimum(least, best))

    @property
    def is_sum(self) -> bool:
        """Whether several independent estimates add up to this model."""
        return False


def as_ages(ages: ArrayLike) -> Floats:
    return np.atleast_1d(np.asarray(ages, dtype=float))


@dataclass(frozen=True, eq=False)
class Parametric(LifeModel):
    """A named distribution.

    | distribution | shape | scale |
    |---|---|---|
    | weibull, weibull3, gamma | the shape | the scale |
    | exponential | unused | the mean |
    | lognormal | sigma | the median |
    | normal | the standard deviation | the mean |
    | uniform | unused | the width |

    Each is shifted later by `location`.
    """

    distribution: str
    shape: float
    scale: float
    location: float = 0.0
    # Plausible shapes and scales, a pair a row.
    parameter_draws: Floats | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.distribution not in DISTRIBUTIONS:
            raise ValueError(f"Unknown distribution {self.distribution!r}: {list(DISTRIBUTIONS)}")
        if not (self.shape > 0 and self.scale > 0 and self.location >= 0):
            raise ValueError(f"Shape and scale must be positive, location not negative: {self}")

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return cumulative_hazard(self.distribution, ages, self.shape, self.scale, self.location)

    def hazard_draws(self, ages: Floats) -> Draws:
        if self.parameter_draws is None:
            return super().hazard_draws(ages)
        shape, scale = self.parameter_draws[:, :1], self.parameter_draws[:, 1:]
        return Draws(cumulative_hazard(self.distribution, ages, shape, scale, self.location))

    def exact_age_at(self, hazards: Floats) -> Floats | None:
        if not self.distribution.startswith("weibull"):
            return None
        with np.errstate(over="ignore"):
            return self.location + self.scale * hazards ** (1 / self.shape)


@dataclass(frozen=True, eq=False)
class Scaled(LifeModel):
    """`copies` of a model in series, each ageing `duty` times as fast as the product."""

    model: LifeModel
    copies: float = 1.0
    duty: float = 1.0

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self.copies * self.model.cumulative_hazard(ages * self.duty)

    def hazard_draws(self, ages: Floats) -> Draws:
        return self.model.hazard_draws(ages * self.duty) * self.copies

    def band(self, ages: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        lower, upper = self.model.band(as_ages(ages) * self.duty, confidence)
        return lower**self.copies, upper**self.copies


@dataclass(frozen=True, eq=False)
class UncertainLevel(LifeModel):
    """A model whose whole hazard is uncertain by a further factor, one for each draw."""

    model: LifeModel
    factors: Floats

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self.model.cumulative_hazard(ages)

    def hazard_draws(self, ages: Floats) -> Draws:
        return self.model.hazard_draws(ages) * self.factors[:, None]


@dataclass(frozen=True, eq=False)
class Competing(LifeModel):
    """Independent causes, any of which ends the life: their hazards add."""

    models: tuple[LifeModel, ...]

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return sum((model.cumulative_hazard(ages) for model in self.models), np.zeros(len(ages)))

    def hazard_draws(self, ages: Floats) -> Draws:
        nothing = Draws(np.zeros((1, len(ages))))
        return sum((model.hazard_draws(ages) for model in self.models), nothing)

    @property
    def is_sum(self) -> bool:
        return len(self.models) > 1


@dataclass(frozen=True)
class AtOnce(LifeModel):
    """A chance of failing on first use, and of nothing after. With chance 0, a perfect part."""

    probability: float = 0.0

    def cumulative_hazard(self, ages: Floats) -> Floats:
        hazard = -np.log1p(-self.probability) if self.probability < 1 else CERTAIN_FAILURE
        return np.where(ages > 0, hazard, 0.0)


@dataclass(frozen=True, eq=False)
class Aged(LifeModel):
    """The further life of a unit that has survived to `age`."""

    model: LifeModel
    age: float

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self._further(self.model.cumulative_hazard(np.append(0, ages) + self.age))

    def hazard_draws(self, ages: Floats) -> Draws:
        return self.model.hazard_draws(np.append(0, ages) + self.age).map(self._further)

    @property
    def is_sum(self) -> bool:
        return self.model.is_sum

    @staticmethod
    def _further(hazard: Floats) -> Floats:
        further = np.maximum(hazard[..., 1:] - hazard[..., :1], 0)
        return np.where(hazard[..., 1:] >= CERTAIN_FAILURE, CERTAIN_FAILURE, further)
