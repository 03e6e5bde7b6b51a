"""Draws of uncertain quantities, and the seeded randomness behind them.

A random stream depends on names alone, never on order, batch or machine.
"""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from warranty.life.table import Floats

DRAWS = 600
CAUTIOUS_DRAWS = DRAWS // 2
_CAUTIOUS, _AS_FITTED = slice(0, None, 2), slice(1, None, 2)
_PRIMES = (2, 3, 5, 7, 11, 13, 17)


@dataclass(frozen=True, eq=False)
class Draws:
    """Equally plausible values of an uncertain quantity, in two halves.

    The `as_fitted` half holds only the doubt in the fitted parameters. The `cautious` half may
    also hold wear-out that the claims have not yet shown. Intervals come from both together.

    `values` has `DRAWS` rows, or one if the quantity is certain. Code may work on them row by
    row, but only this class knows which rows make which half.
    """

    values: Floats

    @property
    def is_certain(self) -> bool:
        return len(self.values) == 1

    @property
    def as_fitted(self) -> Floats:
        return self.values if self.is_certain else self.values[_AS_FITTED]

    @property
    def cautious(self) -> Floats:
        return self.values[_CAUTIOUS]

    def with_cautious(self, cautious: Floats) -> "Draws":
        """Return these draws with another cautious half, of `CAUTIOUS_DRAWS` rows."""
        values = np.broadcast_to(self.values, (DRAWS, *self.values.shape[1:])).copy()
        values[_CAUTIOUS] = cautious
        return Draws(values)

    def map(self, row_by_row: Callable[[Floats], Floats]) -> "Draws":
        """Apply a function whose every row of output comes from the same row of input."""
        return Draws(row_by_row(self.values))

    @classmethod
    def combine(cls, row_by_row: Callable[..., Floats], draws: Iterable["Draws"]) -> "Draws":
        """Apply such a function to several draws, each an argument. Like halves meet."""
        return cls(row_by_row(*(each.values for each in draws)))

    def __add__(self, other: "Draws") -> "Draws":
        return Draws(self.values + other.values)

    def __mul__(self, factor: Floats | float) -> "Draws":
        return Draws(self.values * factor)

    def interval(self, confidence: float) -> tuple[Floats, Floats]:
        return quantile_band(self.values, confidence)

    def upward_shift(self, best: Floats) -> Floats:
        """Return how many times above `best`, a sum of independent fits, the draws centre.

        Each fit's draws are skewed upward, and many skews add up to a shift. For the same
        reason `best` lies up to as many times above the truth. The shift is at least 1. Unseen
        wear-out is a real risk and no skew, so the cautious half is left out.
        """
        centre = np.median(self.as_fitted, axis=0)
        return np.clip(centre / np.maximum(best, 1e-300), 1, 1e100)

    def interval_of_sum(self, best: Floats, confidence: float) -> tuple[Floats, Floats]:
        """Return the interval of a sum of independent fits. Its upper bound errs high.

        The lower bound loses the shift twice: once from the draws to `best`, and once more
        from `best` to the truth.
        """
        least, most = self.interval(confidence)
        return least / self.upward_shift(best) ** 2, most


def generator(*names: str) -> np.random.Generator:
    digest = hashlib.sha256("\0".join(names).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))


def uniform_draws(rng: np.random.Generator) -> Floats:
    """Return `DRAWS` evenly spread probabilities, shuffled."""
    return (rng.permutation(DRAWS) + 0.5) / DRAWS


def normal_draws(rng: np.random.Generator, dimensions: int) -> Floats:
    """Return standard normal draws of shape `(DRAWS, dimensions)`, for up to 8 dimensions.

    The points are spread evenly, so their quantiles carry little sampling noise. Only their
    order is random, which makes the draws of different components independent.
    """
    return _even_normals()[rng.permutation(DRAWS), :dimensions]


def drawn_by_weight(log_weights: Floats, uniforms: Floats) -> NDArray[np.intp]:
    """Return the number of a candidate for each uniform draw, each as often as its weight says."""
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    return np.searchsorted(cumulative, cumulative[-1] * uniforms)


def quantile_band(values: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Return the central interval of values that run along the first axis."""
    tail = max(int((len(values) + 1) * (1 - confidence) / 2), 1)
    ordered = np.sort(values, axis=0)
    return ordered[tail - 1], ordered[-tail]


@cache
def _even_normals() -> Floats:
    """Return normal scores of a low-discrepancy sequence, made exactly uncorrelated."""
    index = np.arange(DRAWS)
    points = np.column_stack([index, *((index * np.sqrt(prime)) % 1 for prime in _PRIMES)])
    ranks = points.argsort(axis=0).argsort(axis=0)
    scores = ndtri((ranks + 0.5) / DRAWS)
    return np.linalg.solve(np.linalg.cholesky(np.cov(scores.T, bias=True)), scores.T).T
