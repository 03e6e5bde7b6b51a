"""How the cost of a claim moves with the calendar, and with the age of the unit.

    mean cost = level * exp(inflation * time + growth * age)

Both slopes are fitted as in a gamma regression, under normal priors that keep them near zero
until the costs say otherwise. A product's components share most of their inflation.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from warranty.life.draws import DRAWS
from warranty.life.table import Floats

# Prior standard deviations of the slopes, in log cost a year.
_SHARED_INFLATION, _OWN_INFLATION, _GROWTH = 0.08, 0.04, 0.3
# Over a cover of many years, the growth in all is given no more room than this.
_GROWTH_IN_ALL = 0.9
# With fewer costs, their spread is too uncertain to weigh a slope by.
_FEWEST_COSTS = 10
# A steep slope is more likely a step than a trend, so neither is followed without end.
_STEEPEST = 1.0
_REACH = 2.0  # Times the oldest age with a cost.
_LEAST_DISPERSION = 1e-6
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class PastCosts:
    """A component's costed claims, in cells."""

    # A row for each cell: its time (negative, as it is past) and its age, both in years.
    when: Floats
    rows: Floats
    claims: Floats
    cost: Floats
    squared_cost: Floats  # The sum over its rows of cost² / claims.

    @property
    def centre(self) -> Floats:
        return self.claims @ self.when / max(self.claims.sum(), 1e-300)

    def factors(self, slopes: Floats) -> Floats:
        """Return each cell's cost over the cost at the centre."""
        return np.exp((self.when - self.centre) @ slopes)

    def evidence(self, slopes: Floats) -> tuple[Floats, Floats]:
        """Return the slopes' information `H`, and `H` times their estimate, from a first guess."""
        if self.rows.sum() < _FEWEST_COSTS or self.cost.sum() <= 0:
            return np.zeros((2, 2)), np.zeros(2)
        factors = self.factors(slopes)
        price = factors * self.cost.sum() / (self.claims @ factors)
        squares = self.squared_cost / price**2 - 2 * self.cost / price + self.claims
        dispersion = max(squares.sum() / (self.rows.sum() - 1), _LEAST_DISPERSION)
        centred = self.when - self.centre
        information = (centred.T * self.claims) @ centred / dispersion
        score = centred.T @ (self.cost / price - self.claims) / dispersion
        return information, score + information @ slopes


@dataclass(frozen=True, eq=False)
class CostTrend:
    """Each pair of numbers is for time and then for age."""

    slopes: Floats
    errors: Floats  # Draws of how far the slopes are off.
    centre: Floats  # Where the past claims lie, on average.
    # The cost at that centre, over the mean cost.
    level: float
    oldest: float  # From this age on, the cost no longer changes with age.

    @classmethod
    def flat(cls) -> "CostTrend":
        return cls(np.zeros(2), np.zeros((DRAWS, 2)), np.zeros(2), 1.0, 0.0)

    def today(self, ages: Floats) -> Floats:
        """Return today's cost at some ages, over the mean cost so far."""
        inflation, growth = self.slopes
        older = np.minimum(ages, self.oldest) - self.centre[1]
        return self.level * np.exp(growth * older - inflation * self.centre[0])

    def error_at(self, time: float, age: float) -> Floats:
        """Return draws of the true cost at a time and an age, over the fitted one."""
        return np.exp(self.errors @ (np.array([time, min(age, self.oldest)]) - self.centre))


def fit_trends(
    components: Sequence[PastCosts], years_covered: float, rng: np.random.Generator
) -> list[CostTrend]:
    """Return the trend of each of a product's components."""
    growth = min(_GROWTH, _GROWTH_IN_ALL / years_covered)
    prior = np.diag([_OWN_INFLATION, growth]) ** 2
    slopes = np.zeros((len(components), 2))
    for _ in range(_ROUNDS):
        evidence = [past.evidence(own) for past, own in zip(components, slopes, strict=True)]
        information, pull = map(np.array, zip(*evidence, strict=True))
        # Given the shared inflation `s`, a component's slopes are normal with this covariance,
        # and the mean `alone + s * follows`.
        covariance = np.linalg.inv(information + np.linalg.inv(prior))
        alone = np.einsum("cij,cj->ci", covariance, pull)
        follows = covariance[:, :, 0] / _OWN_INFLATION**2
        precision = _SHARED_INFLATION**-2 + (1 - follows[:, 0]).sum() / _OWN_INFLATION**2
        shared = alone[:, 0].sum() / _OWN_INFLATION**2 / precision
        slopes = np.clip(alone + shared * follows, -_STEEPEST, _STEEPEST)

    shared_error = rng.standard_normal((DRAWS, 1)) / np.sqrt(precision)
    trends = []
    for number, past in enumerate(components):
        own_error = rng.standard_normal((DRAWS, 2)) @ np.linalg.cholesky(covariance[number]).T
        errors = own_error + shared_error * follows[number]
        weighted = past.claims @ past.factors(slopes[number])
        level = past.claims.sum() / weighted if weighted else 1.0
        oldest = _REACH * past.when[past.claims > 0, 1].max(initial=0)
        trends.append(CostTrend(slopes[number], errors, past.centre, level, oldest))
    return trends
