"""Seeded randomness. A stream depends on names alone, never on order, batch or machine."""

import hashlib
from functools import cache

import numpy as np
from scipy.special import ndtri

from warranty.life.table import Floats

DRAWS = 600
_PRIMES = (2, 3, 5, 7, 11, 13, 17)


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
    return _even_normals()[:, :dimensions].take(rng.permutation(DRAWS), axis=0)


def quantile_band(draws: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Return the central interval of draws that run along the first axis."""
    tail = max(int((len(draws) + 1) * (1 - confidence) / 2), 1)
    rows = draws.T
    if len(draws) == DRAWS and tail < DRAWS // 6:
        # Each third holds its share of the tails, and sorts within the processor's registers.
        thirds = np.sort(rows.reshape(*rows.shape[:-1], 3, DRAWS // 3))
        tails = np.concatenate([thirds[..., :tail], thirds[..., -tail:]], axis=-1)
        rows = tails.reshape(*rows.shape[:-1], 6 * tail)
    ordered = np.sort(rows).T
    return ordered[tail - 1], ordered[-tail]


def lean_of(draws: Floats, best: Floats) -> Floats:
    """Return how many times above `best`, a sum of independent fits, its draws centre; at least 1.

    Each fit's draws are skewed upward, and many skews add up to a shift. For the same reason
    `best` lies up to as many times above the truth. Even draws may carry wear-out: they are
    left out.
    """
    centre = np.median(draws[1::2], axis=0)
    return np.maximum(centre / np.maximum(best, 1e-300), 1).clip(max=1e100)


def band_of(draws: Floats, best: Floats, confidence: float, parts: int) -> tuple[Floats, Floats]:
    """Return the interval of a sum of this many estimates. Its upper bound errs high."""
    least, most = quantile_band(draws, confidence)
    is_sum = parts > 1 and len(draws) > 1
    return least / lean_of(draws, best) ** 2 if is_sum else least, most


@cache
def _even_normals() -> Floats:
    index = np.arange(DRAWS)
    points = np.column_stack([index, *((index * np.sqrt(prime)) % 1 for prime in _PRIMES)])
    scores = ndtri((points.argsort(axis=0).argsort(axis=0) + 0.5) / DRAWS)
    return np.linalg.solve(np.linalg.cholesky(np.cov(scores.T, bias=True)), scores.T).T
