"""The life of the fleet as built: a component's life model, averaged over its effects."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from warranty.cohorts.effects.expected import Effects
from warranty.life.draws import Draws, quantile_band
from warranty.life.model import LifeModel
from warranty.life.optimise import Index
from warranty.life.table import Floats
from warranty.study.study import Shape


@dataclass(frozen=True, eq=False)
class Reshaped(LifeModel):
    """A model whose hazard is multiplied by a factor in each class of age; past them, the last."""

    model: LifeModel
    firsts: Floats  # The age at which each class begins.
    factors: Floats
    factor_draws: Floats  # (DRAWS, classes)

    def cumulative_hazard(self, ages: Floats) -> Floats:
        own, since = self._placed(ages)
        return self._at_firsts[own] + self.factors[own] * since

    def hazard_draws(self, ages: Floats) -> Draws:
        own, since = self._placed(ages)
        return Draws(self._draws_at_firsts[:, own] + self.factor_draws[:, own] * since)

    def _placed(self, ages: Floats) -> tuple[Index, Floats]:
        """Return each age's class, and the model's own hazard since that class began."""
        own = np.maximum(np.searchsorted(self.firsts, ages) - 1, 0)
        return own, self.model.cumulative_hazard(ages) - self._model_at_firsts[own]

    @cached_property
    def _model_at_firsts(self) -> Floats:
        return self.model.cumulative_hazard(self.firsts)

    @cached_property
    def _at_firsts(self) -> Floats:
        return np.append(0, np.cumsum(self.factors[:-1] * np.diff(self._model_at_firsts)))

    @cached_property
    def _draws_at_firsts(self) -> Floats:
        in_classes = self.factor_draws[:, :-1] * np.diff(self._model_at_firsts)
        return np.pad(np.cumsum(in_classes, axis=1), [(0, 0), (1, 0)])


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


def shape_allowing_for(effects: Effects, shape: float, confidence: float) -> Shape:
    """Return the Weibull shape of units that are built alike and meet the same calendar.

    `shape` is the pooled one. Better later builds raise it, as only the worse ones are old.
    """
    grid, classes = effects.grid, effects.grid.age_classes
    claims = np.bincount(
        effects.age_entries()[grid.cells], effects.series.claims, len(effects.age.best)
    ).reshape(-1, len(classes.firsts))
    # The slope of the log factors on log age, within each era, is what they add to the shape.
    usual = claims @ classes.log_ages / np.maximum(claims.sum(axis=1), 1e-300)
    apart = classes.log_ages - usual[:, None]
    weights = (claims * apart).ravel() / max((claims * apart**2).sum(), 1e-300)
    best = shape + weights @ np.log(effects.age.best)
    lower, upper = quantile_band(best + weights @ np.log(effects.age.spread), confidence)
    return Shape(float(best), float(lower), float(upper))


def _summed(weights: Floats, entry: Floats, entries: int) -> Floats:
    """Return weights by line and class, summed by class and entry."""
    classes = weights.shape[1]
    place = np.arange(classes) * entries + entry
    return np.bincount(place.ravel(), weights.ravel(), classes * entries).reshape(classes, -1)
