"""One component's claims to come, by the time at which they will be reported."""

from dataclasses import dataclass

import numpy as np

from warranty.life.draws import Draws
from warranty.life.table import Floats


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

    @classmethod
    def with_repeats(cls, first: Draws, expected: Claims, rng: np.random.Generator) -> "CountDraws":
        """Let each first failure bring a Poisson number of further claims."""
        further = np.maximum(expected.paid - expected.first, 0)
        if not further.any():
            return cls(first, first)
        # Where less than one first failure is expected, the repeats are mostly of earlier ones.
        each = further / np.maximum(expected.first, 1)
        apart = further - each * expected.first
        return cls(
            first,
            first.map(lambda counts: counts + rng.poisson(each * counts + np.maximum(apart, 0))),
        )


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
