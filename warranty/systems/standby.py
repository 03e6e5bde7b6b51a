"""Cold standby with perfect switching: lives add."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warranty.life.distributions import CERTAIN_FAILURE
from warranty.life.draws import Draws
from warranty.life.model import LifeModel
from warranty.life.summary import spanning_ages
from warranty.life.table import Floats

# Nodes of the convolution: for the curve itself, and for each draw's ratio to it.
_FINE, _ROUGH = 400, 16
# A table of draws has one age for this many of the curve's.
_THINNING = 12
# Hazards are held above this, so that their logarithms are finite.
_TINY = 1e-200


def standby(models: Sequence[LifeModel]) -> LifeModel:
    if len(models) == 1:
        return models[0]
    middle = len(models) // 2
    return _Sum(_half(models[:middle]), _half(models[middle:]))


def _half(models: Sequence[LifeModel]) -> LifeModel:
    return models[0] if len(models) == 1 else _Tabulated(standby(models))


def hazard_of(failing: Floats, working: Floats) -> Floats:
    """Return `-ln R` from whichever of F and R is the more precise."""
    with np.errstate(divide="ignore"):
        hazard = np.where(failing < 0.5, -np.log1p(-np.minimum(failing, 0.5)), -np.log(working))
    return np.clip(hazard, 0, CERTAIN_FAILURE)


@dataclass(frozen=True, eq=False)
class _Sum(LifeModel):
    first: LifeModel
    second: LifeModel

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self._best(ages, _FINE)

    def hazard_draws(self, ages: Floats) -> Draws:
        grid = _grid(ages, _ROUGH)
        drawn = Draws.combine(
            lambda first, second: _convolved(first, second, len(ages)),
            (self.first.hazard_draws(grid), self.second.hazard_draws(grid)),
        )
        return drawn * (self.cumulative_hazard(ages) / np.maximum(self._best(ages, _ROUGH), _TINY))

    def _best(self, ages: Floats, nodes: int) -> Floats:
        grid = _grid(ages, nodes)
        first, second = self.first.cumulative_hazard(grid), self.second.cumulative_hazard(grid)
        return _convolved(first, second, len(ages))


def _grid(ages: Floats, nodes: int) -> Floats:
    """Return, for each age in turn, the ages at which `_convolved` needs both hazards.

    They are the edges of the steps in which the shorter life may end, up to half of the age,
    and then what each step leaves of the age for the longer life.
    """
    edges = np.linspace(0, 1, nodes + 1) ** 2 / 2
    remainders = 1 - (edges[1:] + edges[:-1]) / 2
    return np.outer(ages, np.append(edges, remainders)).ravel()


def _convolved(first: Floats, second: Floats, ages: int) -> Floats:
    """Return the hazard of the sum of two lives, from their hazards on `_grid`."""
    first_short, first_long = _split(first, ages)
    second_short, second_long = _split(second, ages)
    # Both lives may be under half of the age, which the two sums below would count twice;
    # or both over it, which they would leave out.
    failing = -np.expm1(-first_short[..., -1]) * np.expm1(-second_short[..., -1])
    working = np.exp(-first_short[..., -1] - second_short[..., -1])
    for shorter, longer in ((first_short, second_long), (second_short, first_long)):
        ends_here = np.exp(-shorter[..., :-1]) * -np.expm1(-np.maximum(np.diff(shorter), 0))
        failing = failing + (ends_here * -np.expm1(-longer)).sum(axis=-1)
        working = working + (ends_here * np.exp(-longer)).sum(axis=-1)
    return hazard_of(failing, working)


def _split(on_grid: Floats, ages: int) -> list[Floats]:
    """Return the hazards at the edges and at the remainders, each with an axis of ages."""
    by_age = on_grid.reshape(*on_grid.shape[:-1], ages, -1)
    return np.array_split(by_age, 2, axis=-1)


@dataclass(frozen=True, eq=False)
class _Tabulated(LifeModel):
    """A costly model, computed once and then read off in log-log."""

    model: LifeModel

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return _read_off(self._ages, self._log_hazards, ages)

    def hazard_draws(self, ages: Floats) -> Draws:
        known = self._ages[::_THINNING]
        within = np.clip(ages, known[0], known[-1])
        ratios = self._log_ratios.map(lambda logs: _read_off(known, logs, within))
        return ratios * self.cumulative_hazard(ages)

    @cached_property
    def _ages(self) -> Floats:
        return spanning_ages(self.model)

    @cached_property
    def _log_hazards(self) -> Floats:
        return np.log(np.maximum(self.model.cumulative_hazard(self._ages), _TINY))

    @cached_property
    def _log_ratios(self) -> Draws:
        """Each draw over the best curve, which changes slowly and so needs fewer ages."""
        drawn = self.model.hazard_draws(self._ages[::_THINNING])
        best = self._log_hazards[::_THINNING]
        return drawn.map(lambda hazards: np.log(np.maximum(hazards, _TINY)) - best)


def _read_off(known_ages: Floats, logs: Floats, ages: Floats) -> Floats:
    """Follow straight lines in log-log between the known ages, and on past both ends."""
    after = np.clip(np.searchsorted(known_ages, ages), 1, len(known_ages) - 1)
    start, end = known_ages[after - 1], known_ages[after]
    share = np.log(np.maximum(ages, _TINY) / start) / np.log(end / start)
    read = logs[..., after - 1] + share * (logs[..., after] - logs[..., after - 1])
    return np.where(ages > 0, np.exp(np.minimum(read, np.log(CERTAIN_FAILURE))), 0.0)
