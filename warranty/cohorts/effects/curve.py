"""The life of the fleet as built: a component's life model, averaged over its effects."""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from warranty.cohorts.effects.expected import Effects
from warranty.life.draws import Draws
from warranty.life.model import LifeModel
from warranty.life.table import Floats


@dataclass(frozen=True, eq=False)
class Reshaped(LifeModel):
    """A model whose hazard is multiplied by a factor in each class of age; past them, the last."""

    model: LifeModel
    firsts: Floats  # The age at which each class begins.
    factors: Floats
    factor_draws: Floats  # (DRAWS, classes)

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self._cumulated(ages, self.factors)

    def hazard_draws(self, ages: Floats) -> Draws:
        return Draws(self._cumulated(ages, self.factor_draws))

    def _cumulated(self, ages: Floats, factors: Floats) -> Floats:
        hazard = self.model.cumulative_hazard(np.concatenate([self.firsts, ages]))
        at_firsts, at_ages = np.split(hazard, [len(self.firsts)])
        before = np.cumsum(factors * np.append(np.diff(at_firsts), 0), axis=-1)
        before = np.concatenate([np.zeros_like(before[..., :1]), before], axis=-1)
        own = np.maximum(np.searchsorted(self.firsts, ages) - 1, 0)
        return before[..., own] + factors[..., own] * (at_ages - at_firsts[own])


def fleet_life(effects: Effects) -> Reshaped:
    """Return the life of a unit drawn from those built, through the calendar that it meets."""
    grid, classes = effects.grid, effects.grid.age_classes
    line = np.flatnonzero(grid.is_built)
    share = grid.units[line] / grid.units[line].sum()
    build, count = grid.build[line], len(classes.firsts)
    age = effects.era[build, None] * count + np.arange(count)
    calendar = effects.calendar_entries(grid.start[line, None] + classes.firsts)
    factors = (
        effects.build.best[build, None] * effects.age.best[age] * effects.calendar.best[calendar]
    )

    # Worse units fail sooner, so the fleet's hazard leans ever more to the better ones.
    own = np.diff(effects.series.model.cumulative_hazard(classes.edges))
    fleet = -logsumexp(-np.cumsum(factors * own, axis=1), axis=0, b=share[:, None])
    mean = share @ factors
    is_telling = own * mean > 1e-7  # Below that, rounding is larger than the lean.
    best = np.where(is_telling, np.diff(fleet, prepend=0) / np.maximum(own, 1e-300), mean)
    best = np.maximum(best, factors.min(axis=0))

    weights = share[:, None] * factors / mean
    by_calendar = _summed(weights, calendar, len(effects.calendar.best)) @ effects.calendar.spread
    by_build = _summed(weights, build[:, None], len(effects.build.best))
    spread = np.zeros_like(by_calendar)
    for era, age_spread in enumerate(np.split(effects.age.spread, len(effects.age.best) // count)):
        spread += age_spread * (by_build * (effects.era == era) @ effects.build.spread)
    draws = best[:, None] * spread * by_calendar * effects.levels
    return Reshaped(effects.series.model, classes.edges[:-1], best, draws.T)


def _summed(weights: Floats, entry: Floats, entries: int) -> Floats:
    """Return weights by line and class, summed by class and entry."""
    classes = weights.shape[1]
    place = np.arange(classes) * entries + entry
    return np.bincount(place.ravel(), weights.ravel(), classes * entries).reshape(classes, -1)
