"""Fit the effects of a product's components, each on its own and then with what they share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy as np

from warranty.cohorts.effects.candidates import Prior, Shared, Weights, weigh
from warranty.cohorts.effects.priors import change_prior
from warranty.cohorts.effects.regression import PAIRS, Effect, Regression, posteriors
from warranty.cohorts.effects.series import Series

# Candidates with terms or events must be this many times likelier to be worth a second look.
_WORTH_A_LOOK = 3
# The chance from which an effect is taken to be there.
SURE = 0.98
_FOLLOWS_ITS_PRODUCT = 0.9
_LIKELY_STEP = 0.5
# From this mean move of the log factors on, the first weights were too rough to seek a step by.
_FAR = 0.3


@dataclass(frozen=True, eq=False)
class Fitted:
    """A series' regression. Its effects are age, one for each change, build and calendar."""

    series: Series
    regression: Regression
    changes: tuple[int, ...]  # The first build period of each: the known, then one found.
    step_chance: float = 0.0  # Of the one found.
    # The weights of the calendar effect that its product's components share, if they do.
    shared_weights: Weights | None = None

    @property
    def age(self) -> Effect:
        return self.regression.effects[0]

    @property
    def build(self) -> Effect:
        return self.regression.effects[-2]

    @property
    def calendar(self) -> Effect:
        return self.regression.effects[-1]

    @property
    def is_tidy(self) -> bool:
        return all(each.weights.bayes_factor < _WORTH_A_LOOK for each in self.regression.effects)


def fit_alone(series: Series, build: Prior, calendar: Prior) -> Fitted:
    """Weigh the candidates around the life model; unless that fits, weigh them again at the fit."""
    grid = series.grid
    line, span = grid.cells
    known = tuple(first for first in series.known_changes if grid.build[line].max() >= first)
    effects = [
        Effect.of(series.age_prior, grid.age_class[line, span]),
        *(_change(series, first, is_known=True) for first in known),
        Effect.of(build, grid.build[line]),
        Effect.of(calendar, span),
    ]
    start = Regression.of(series.claims, series.level * series.baseline, effects)
    found = Fitted(series, start.reweighed().fitted(), known)
    if found.is_tidy and found.regression.likelihood is start.likelihood:
        return found
    moved = np.abs(found.regression.log_factors) @ series.claims / max(series.claims.sum(), 1)
    if moved > _FAR:
        found = _again(found)
    found = _again(_with_step(found))
    # Until a step has its own curve, other effects stand in for it, and need a round to let go.
    return _again(found) if len(found.changes) > len(known) else found


def fit_together(
    components: Sequence[Fitted], calendar: Prior, rng: np.random.Generator
) -> list[Fitted]:
    """Let the components follow a common calendar effect, if their claims show one."""
    found = list(components)
    # What each had taken for its own is given back in the first round, which sharpens the second.
    for _ in range(2 if len(found) > 1 else 0):
        likelihood = reduce(add, (each.calendar.own_blurred() for each in found))
        weights = weigh(calendar, likelihood)
        if weights.bayes_factor < _WORTH_A_LOOK:
            break
        (common,) = posteriors([weights], [None], likelihood, rng)
        errors = common.draws[:, :PAIRS] - common.mean[:, None]
        shared = Shared(common.mean, errors, _FOLLOWS_ITS_PRODUCT)
        found = [_following(each, shared, weights) for each in found]
    return found


def _following(fitted: Fitted, shared: Shared, shared_weights: Weights) -> Fitted:
    own = fitted.calendar
    assert own.likelihood
    calendar = replace(own, weights=weigh(own.prior, own.likelihood, shared), shared=shared)
    regression = replace(fitted.regression, effects=(*fitted.regression.effects[:-1], calendar))
    return replace(fitted, regression=regression, shared_weights=shared_weights)


def _again(fitted: Fitted) -> Fitted:
    regression = fitted.regression
    if fitted.series.undated.any():
        claims = fitted.series.claims_if(regression.baseline * np.exp(regression.log_factors))
        regression = Regression.of(
            claims, regression.baseline, regression.effects, regression.log_factors
        )
    return replace(fitted, regression=regression.reweighed().fitted())


def _with_step(fitted: Fitted) -> Fitted:
    """Give the units built since a likely step a curve of their own, not just a level."""
    weights, old = fitted.build.weights, fitted.regression
    chance = weights.of_any("step")
    if chance < _LIKELY_STEP or weights.of_nothing > 1 - SURE:
        return fitted
    first = weights.likeliest("step").first
    if first in fitted.changes:
        return fitted
    effects = [
        *old.effects[:-2],
        _change(fitted.series, first, is_known=False),
        Effect.of(weights.prior, fitted.build.entry),
        fitted.calendar,
    ]
    regression = Regression.of(old.claims, old.baseline, effects, old.log_factors)
    return Fitted(fitted.series, regression, (*fitted.changes, first), chance)


def _change(series: Series, first: int, is_known: bool) -> Effect:
    grid = series.grid
    ages, is_changed = grid.age_class[grid.cells], grid.build[grid.cells[0]] >= first
    prior = change_prior(grid, series.model, int(ages[is_changed].max(initial=0)) + 1, is_known)
    return Effect.of(prior, np.where(is_changed, ages, prior.seen))
