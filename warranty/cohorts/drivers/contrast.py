"""Each value of one attribute against its other values: Mantel and Haenszel's ratio of rates.

In a set of peers where a value has the share `p` of the units, a failure of that value counts
`1 - p` for it, and any other failure `p` against it. The ratio of rates is the sum for over the sum
against. Scaled to one mean share, the two sums are the counts of a binomial, which gives the test
and the interval. Where every set has the same share, both are exact.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.sparse import csr_array
from scipy.special import betainc, betaincinv, xlogy

from warranty.life.table import Floats
from warranty.study.cells import Integers

_TINY = 1e-9
# Noise between build periods is told from this many steps from one to the next, or more.
_FEWEST_STEPS = 6
# A step's square counts up to this many variances, so that one bad spell is not taken for noise.
_MOST_SQUARE = 6.63
# The mean of such squares by chance alone, and the standard deviation of one among its neighbours.
_USUAL_SQUARE, _SQUARE_SD = 0.982, 1.55
_MOST_NOISE = 4.0


@dataclass(frozen=True, eq=False)
class Contrast:
    """An entry for each value."""

    observed: Floats  # Its failures, in the sets that have other values too.
    own: Floats  # The binomial's two counts: the value's failures,
    others: Floats  # and those of the other values.
    share: Floats  # The binomial's chance, were the value like the others.
    # How many times the binomial's variance the counts have.
    inflation: Floats

    @property
    def is_possible(self) -> Floats:
        """False for a value that never stands beside another in a set with failures."""
        return self.own + self.others > _TINY

    @property
    def expected(self) -> Floats:
        per_own = np.divide(self.observed, self.own, np.ones(len(self.own)), where=self.own > _TINY)
        return np.where(self.is_possible, self.others * per_own * self._odds, np.nan)

    @property
    def ratio(self) -> Floats:
        """Infinite where no other value has failed."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.observed / self.expected

    @property
    def finite_ratio(self) -> Floats:
        """The ratio with half a failure added in all, shared as the units are."""
        return (self.own + self.share / 2) / (self.others + (1 - self.share) / 2) / self._odds

    @cached_property
    def evidence(self) -> Floats:
        """The root of the likelihood ratio's chi-square, below 0 for a low rate."""
        own, others = self._counts
        trials = np.maximum(own + others, _TINY)
        gain = xlogy(own, own / trials / self.share)
        gain += xlogy(others, others / trials / (1 - self.share))
        return np.sign(own - trials * self.share) * np.sqrt(2 * np.maximum(gain, 0))

    @cached_property
    def p_values(self) -> Floats:
        """The chance of as many failures or more."""
        own, others = self._counts
        return np.where(own > _TINY, betainc(np.maximum(own, _TINY), others + 1, self.share), 1.0)

    def p_value_of_fewer(self, code: int) -> float:
        own, others = (counts[code] for counts in self._counts)
        return float(betainc(others, own + 1, 1 - self.share[code])) if others > _TINY else 1.0

    def bounds(self, confidence: float) -> tuple[Floats, Floats]:
        """Return Clopper and Pearson's interval, as ratios."""
        (own, others), tail = self._counts, (1 - confidence) / 2
        least = np.where(own > _TINY, betaincinv(own, others + 1, tail), 0)
        least_others = np.where(others > _TINY, betaincinv(others, own + 1, tail), 0)
        with np.errstate(divide="ignore"):
            odds = least / (1 - least), (1 - least_others) / least_others
        lower, upper = (np.where(self.is_possible, each / self._odds, np.nan) for each in odds)
        return lower, upper

    def inflated(self, factors: Floats | float) -> "Contrast":
        return replace(self, inflation=self.inflation * factors)

    def with_entry(self, code: int, source: "Contrast") -> "Contrast":
        """Return these entries, with one value's taken from another contrast."""
        is_it = np.arange(len(self.own)) == code
        columns = ((getattr(source, each.name), getattr(self, each.name)) for each in fields(self))
        return Contrast(*(np.where(is_it, new, old) for new, old in columns))

    @property
    def _odds(self) -> Floats:
        return self.share / (1 - self.share)

    @property
    def _counts(self) -> tuple[Floats, Floats]:
        return self.own / self.inflation, self.others / self.inflation


def contrast(units: Floats, failures: Floats, built: Integers) -> Contrast:
    """Compare the values, given units and failures by set and value, and each set's build period.

    Every set must have units, and a value may have failures only where it has units.
    """
    share = units / units.sum(axis=1, keepdims=True)
    _, period = np.unique(built, return_inverse=True)
    sets, shape = np.arange(len(built)), (period.max(initial=0) + 1, len(built))
    by_period = csr_array((np.ones(len(built)), (period, sets)), shape)
    failed = failures.sum(axis=1, keepdims=True)

    spread = failed * share * (1 - share)
    for_value, against, variance = (
        by_period @ each for each in (failures * (1 - share), (failed - failures) * share, spread)
    )
    all_variance = variance.sum(axis=0)
    mean_share = (spread * share).sum(axis=0) / np.maximum(all_variance, 1e-300)
    mean_share = np.clip(mean_share, _TINY, 1 - _TINY)
    is_possible = all_variance > _TINY
    plain = Contrast(
        observed=(failures * (share < 1 - _TINY)).sum(axis=0),
        own=is_possible * for_value.sum(axis=0) / (1 - mean_share),
        others=is_possible * against.sum(axis=0) / mean_share,
        share=mean_share,
        inflation=np.ones(len(mean_share)),
    )
    return plain.inflated(_noise_between_periods(plain, for_value, against, variance))


def _noise_between_periods(
    plain: Contrast, for_value: Floats, against: Floats, variance: Floats
) -> Floats | float:
    """Return how many times more each value's sums vary, if its ratio wanders between periods.

    Lots that nobody recorded do that. The wander is one variance of the log ratio for the whole
    attribute, told from the steps between neighbouring build periods.
    """
    ratio = plain.finite_ratio
    by_chance = ratio * variance
    # What a period's residual gains from one more unit of its log ratio.
    slope = by_chance / (1 - plain.share + ratio * plain.share)
    is_telling = slope >= 1
    has_step = is_telling[1:] & is_telling[:-1]
    if has_step.sum() < _FEWEST_STEPS:
        return 1.0
    slopes = np.maximum(slope, 1)
    squares = np.diff((for_value - ratio * against) / slopes, axis=0)[has_step] ** 2
    chance = by_chance / slopes**2
    chance = (chance[1:] + chance[:-1])[has_step]

    def excess(noise: float) -> float:
        counted = np.minimum(squares / (chance + 2 * noise), _MOST_SQUARE)
        return float(counted.mean()) - _USUAL_SQUARE

    if excess(0) < _SQUARE_SD / np.sqrt(len(squares)):
        return 1.0
    noise = _MOST_NOISE if excess(_MOST_NOISE) > 0 else brentq(excess, 0, _MOST_NOISE, rtol=1e-3)
    return 1 + noise * (slope**2).sum(axis=0) / np.maximum(by_chance.sum(axis=0), _TINY)


def squared_correlations(units: Floats, units_with: Floats, failures: Floats) -> Floats:
    """Return how much of each value's variance, within the sets, having something else explains."""
    everyone, failed = units.sum(axis=1, keepdims=True), failures.sum(axis=1)
    share, both = units / everyone, units_with / everyone
    other = both.sum(axis=1, keepdims=True)
    covariance = failed @ (both - share * other)
    variances = (failed @ (share * (1 - share))) * (failed @ (other * (1 - other)))
    return np.minimum(covariance**2 / np.maximum(variances, _TINY), 1 - _TINY)
