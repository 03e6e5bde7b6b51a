"""One component's claims to come, by the time at which they will be reported."""

from dataclasses import dataclass

import numpy as np

from warranty.forecast.claims import count_draws
from warranty.life.draws import DRAWS, Draws
from warranty.life.table import Floats

_MOST_CLAIMS = 1e15  # NumPy draws no Poisson count that is much larger.


@dataclass(frozen=True, eq=False)
class Claims:
    """Cumulative expectations. The times are each forecast step's end, later ones, and infinity."""

    times: Floats
    first: Floats
    paid: Floats  # Every claim: the first failures, their repeats, and goodwill.
    # The mean age of the claims between each time and the one before.
    ages: Floats

    @property
    def middles(self) -> Floats:
        """Halfway between each time and the one before. What comes last counts at its start."""
        starts = np.append(0, self.times[:-1])
        return np.where(np.isfinite(self.times), (starts + self.times) / 2, starts)

    def share_by(self, amounts: Floats, times: Floats | float) -> Floats:
        """Return the share of a cumulative amount, such as `paid`, reached by some times."""
        reached = np.interp(times, np.append(0, self.times[:-1]), np.append(0, amounts[:-1]))
        return reached / amounts[-1] if amounts[-1] else np.zeros(np.shape(times))

    def drawn(self, steps: int) -> "Claims":
        """Return them at the times that are drawn: each step's end, and the last."""
        kept = np.append(np.arange(steps), -1)
        return Claims(self.times[kept], self.first[kept], self.paid[kept], self.ages[kept])


@dataclass(frozen=True)
class CountDraws:
    """Draws of cumulative counts, at each forecast step's end and then in all."""

    first: Draws
    paid: Draws
    paid_in_step: Draws  # Not cumulative, and without the last.

    @classmethod
    def of(
        cls, first_means: Draws, units: float, expected: Claims, rng: np.random.Generator
    ) -> "CountDraws":
        """Draw the first failures of so many units, and a Poisson number of repeats for each."""
        first = count_draws(first_means, units, rng)
        further = np.maximum(expected.paid - expected.first, 0)
        # Where less than one first failure is expected, the repeats are mostly of earlier ones.
        each = further / np.maximum(expected.first, 1)
        apart = np.maximum(further - each * expected.first, 0)
        paid = first
        if further.any():
            paid = first.map(lambda counts: counts + rng.poisson(each * counts + apart))
        paid_means = first_means.map(lambda means: means * (1 + each) + apart)
        return cls(first, paid, _in_each_step(paid_means, rng))

    def with_paid(self, paid_means: Draws, rng: np.random.Generator) -> "CountDraws":
        """Return them with every claim drawn from a fit of its own."""
        paid = count_draws(paid_means, np.inf, rng)
        return CountDraws(self.first, paid, _in_each_step(paid_means, rng))


def _in_each_step(cumulative_means: Draws, rng: np.random.Generator) -> Draws:
    means = np.clip(np.diff(cumulative_means.values[:, :-1], prepend=0), 0, _MOST_CLAIMS)
    return Draws(rng.poisson(means, (DRAWS, means.shape[1])).astype(float))


@dataclass(frozen=True)
class Coming:
    """The claims to come of some units."""

    expected: Claims
    counts: CountDraws
    # The part of the first failures at ages past the oldest observed.
    extrapolated: Floats


@dataclass(frozen=True)
class Projection:
    built: Coming
    planned: Coming | None
    sold: Claims  # Of the units built, those that are in service or have been.
    next_unit: Claims  # One unit of the product, built next.
    next_start: float  # The time at which that unit enters service.
    unreported: float  # First failures that have happened already.


def mean_ages(summed_ages: Floats, claims: Floats) -> Floats:
    """Return the mean age between each time and the one before, from two cumulative sums."""
    return np.diff(summed_ages, prepend=0) / np.maximum(np.diff(claims, prepend=0), 1e-9)
