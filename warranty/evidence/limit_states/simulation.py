"""The chance of failing, by importance sampling.

Draws come from an even mixture of unit normals. Some of those stand at the origin, as plain draws
do; some at the design point; and the rest at failures found by a wide first search, which covers
the ways to fail that the design point misses. Each failure is weighed by how much likelier the
mixture made it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from warranty.evidence.limit_states.state import LimitState
from warranty.life.table import Floats

_BATCH, _MOST_BATCHES = 50_000, 40
# Drawing stops once the standard error is this share of the estimate.
_PRECISE_ENOUGH = 0.005
# The first search draws at each of these standard deviations.
_SEARCH_WIDTHS = np.array([1.0, 2.0, 3.0])
_SEARCH_DRAWS = 20_000
_AT_ORIGIN, _AT_DESIGN_POINT, _AT_FAILURES = 4, 12, 24


@dataclass(frozen=True)
class SimulatedChance:
    probability: float
    standard_error: float
    draws: int
    # The part of the probability in which the margin is undefined: that counts as failing.
    undefined: float


def simulate(
    state: LimitState, design_point: Floats | None, rng: np.random.Generator
) -> SimulatedChance:
    # Weighing suits a rare outcome, so where most parts fail it is the survivors that are counted.
    counts_survivors = _fails(state.margin_at(_plain_draws(state, rng))).mean() > 0.5

    def is_counted(margins: Floats) -> Floats:
        return ~_fails(margins) if counts_survivors else _fails(margins)

    searched = np.concatenate([width * _plain_draws(state, rng) for width in _SEARCH_WIDTHS])
    centres = _centres(searched[is_counted(state.margin_at(searched))], design_point, rng)
    total = squares = undefined = 0.0
    for batches in range(1, _MOST_BATCHES + 1):
        points = rng.choice(centres, _BATCH) + rng.standard_normal((_BATCH, state.dimensions))
        margins = state.margin_at(points)
        counted = is_counted(margins)
        weights = _weights(points[counted], centres)
        total += weights.sum()
        squares += weights @ weights
        undefined += weights[np.isnan(margins[counted])].sum()
        draws = batches * _BATCH
        chance = total / draws
        error = np.sqrt(max(squares / draws - chance**2, 0) / draws)
        if error <= _PRECISE_ENOUGH * chance:
            break
    return SimulatedChance(
        1 - chance if counts_survivors else chance, error, draws, undefined / draws
    )


def undefined_share(state: LimitState, rng: np.random.Generator) -> float:
    """Return the share of plain draws for which the margin has no value."""
    return float(np.isnan(state.margin_at(_plain_draws(state, rng))).mean())


def _plain_draws(state: LimitState, rng: np.random.Generator) -> Floats:
    return rng.standard_normal((_SEARCH_DRAWS, state.dimensions))


def _fails(margins: Floats) -> Floats:
    return (margins <= 0) | np.isnan(margins)


def _centres(found: Floats, design_point: Floats | None, rng: np.random.Generator) -> Floats:
    """Return the mixture's centres. Each failure found is chosen by the chance it stands for."""
    dimensions = found.shape[1]
    centres = [np.zeros((_AT_ORIGIN, dimensions))]
    if design_point is not None:
        centres.append(np.tile(design_point, (_AT_DESIGN_POINT, 1)))
    if len(found):
        half_squares = (found**2).sum(axis=1, keepdims=True) / 2
        in_search = -half_squares / _SEARCH_WIDTHS**2 - dimensions * np.log(_SEARCH_WIDTHS)
        log_weights = -half_squares[:, 0] - logsumexp(in_search, axis=1)
        chances = np.exp(log_weights - logsumexp(log_weights))
        centres.append(rng.choice(found, _AT_FAILURES, p=chances))
    return np.concatenate(centres)


@np.errstate(over="ignore")
def _weights(points: Floats, centres: Floats) -> Floats:
    """Return the standard normal's density over the mixture's."""
    return 1 / np.exp(points @ centres.T - (centres**2).sum(axis=1) / 2).mean(axis=1)
