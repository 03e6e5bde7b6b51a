"""Cold standby with perfect switching: lives add."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warranty.life.distributions import CERTAIN_FAILURE
from warranty.life.model import LifeModel
from warranty.life.summary import spanning_ages
from warranty.life.table import Floats

# Nodes of the convolution: for the curve itself, and for each draw's ratio to it.
_FINE, _ROUGH = 400, 16


def standby(models: Sequence[LifeModel]) -> LifeModel:
    if len(models) == 1:
        return models[0]
    halves = models[: len(models) // 2], models[len(models) // 2 :]
    return _Sum(*(half[0] if len(half) == 1 else _Tabulated(standby(half)) for half in halves))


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
        return _convolved(self.first.cumulative_hazard, self.second.cumulative_hazard, ages, _FINE)

    def draws(self, ages: Floats) -> Floats:
        rough = _convolved(
            self.first.cumulative_hazard, self.second.cumulative_hazard, ages, _ROUGH
        )
        drawn = _convolved(self.first.draws, self.second.draws, ages, _ROUGH)
        return drawn * (self.cumulative_hazard(ages) / np.maximum(rough, 1e-200))


def _convolved(
    first: Callable[[Floats], Floats], second: Callable[[Floats], Floats], ages: Floats, nodes: int
) -> Floats:
    """Sum over the shorter of the two lives, which is under half of the age."""
    edges = np.linspace(0, 1, nodes + 1) ** 2 / 2
    shorter, longer = np.outer(ages, edges), np.outer(ages, 1 - (edges[1:] + edges[:-1]) / 2)

    def on(hazard: Callable[[Floats], Floats], grid: Floats) -> Floats:
        values = hazard(grid.ravel())
        return values.reshape(*values.shape[:-1], *grid.shape)

    early = on(first, shorter), on(second, shorter)
    late = on(second, longer), on(first, longer)
    failing = -np.expm1(-early[0][..., -1]) * np.expm1(-early[1][..., -1])
    working = np.exp(-early[0][..., -1] - early[1][..., -1])
    for own, other in zip(early, late, strict=True):
        ends_here = np.exp(-own[..., :-1]) * -np.expm1(-np.maximum(np.diff(own), 0))
        failing = failing - (ends_here * np.expm1(-other)).sum(axis=-1)
        working = working + (ends_here * np.exp(-other)).sum(axis=-1)
    return hazard_of(failing, working)


@dataclass(frozen=True, eq=False)
class _Tabulated(LifeModel):
    """A costly model, computed once and then read off in log-log."""

    model: LifeModel

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self._read(*self._curve, ages)

    def draws(self, ages: Floats) -> Floats:
        known, log_ratios = self._ratios
        return self._read(
            known, log_ratios, np.clip(ages, known[0], known[-1])
        ) * self.cumulative_hazard(ages)

    @cached_property
    def _curve(self) -> tuple[Floats, Floats]:
        ages = spanning_ages(self.model)
        return ages, np.log(np.maximum(self.model.cumulative_hazard(ages), 1e-200))

    @cached_property
    def _ratios(self) -> tuple[Floats, Floats]:
        ages, log_hazard = (values[::12] for values in self._curve)
        return ages, np.log(np.maximum(self.model.draws(ages), 1e-200)) - log_hazard

    @staticmethod
    def _read(known: Floats, logs: Floats, ages: Floats) -> Floats:
        at = np.clip(np.searchsorted(known, ages), 1, len(known) - 1)
        share = np.log(np.maximum(ages, 1e-200) / known[at - 1]) / np.log(known[at] / known[at - 1])
        read = logs[..., at - 1] + share * (logs[..., at] - logs[..., at - 1])
        return np.exp(np.minimum(read, 200)) * (ages > 0)
