"""Let each component learn from its product's others which effects are likely.

If most of them show lot noise, or a step in one month, a component with few claims probably has it
too. If all are tidy, so is it. Only the candidates' chances are shared, never an effect's size.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from warranty.cohorts.effects.candidates import Weights
from warranty.cohorts.effects.fit import Fitted
from warranty.life.table import Floats

# The chances in `priors` weigh as much as this many components.
_PRIOR_COMPONENTS = 4


def with_siblings_chances(components: Sequence[Fitted]) -> list[Fitted]:
    if len(components) < 2:
        return list(components)
    builds = _reweighed([each.build.weights for each in components], map(_build_shares, components))
    weights = [each.calendar.weights for each in components]
    calendars = _reweighed(weights, (_shares(each.values[0]) for each in weights))
    found = []
    for each, build, calendar in zip(components, builds, calendars, strict=True):
        effects = (
            *each.regression.effects[:-2],
            # One whose step has its own curve would take the others' step for a second.
            each.build if each.step_chance else replace(each.build, weights=build),
            replace(each.calendar, weights=calendar),
        )
        found.append(replace(each, regression=replace(each.regression, effects=effects)))
    return found


def _shares(chances: Floats) -> list[Floats]:
    """Return the chance of each size of each term, and last of each event."""
    axes = set(range(chances.ndim))
    return [chances.sum(axis=tuple(axes - {axis})) for axis in sorted(axes)]


def _build_shares(fitted: Fitted) -> list[Floats]:
    """A step that has been given a curve of its own still counts as an event."""
    *terms, events = _shares(fitted.build.weights.values[0])
    if fitted.step_chance:
        is_it = [
            (event.name, event.first) == ("step", fitted.changes[-1])
            for event in fitted.build.prior.events
        ]
        events = (1 - fitted.step_chance) * events + fitted.step_chance * np.append(0, is_it)
    return [*terms, events]


def _reweighed(weights: Sequence[Weights], shares: Iterable[list[Floats]]) -> list[Weights]:
    """Return each one's weights, under the mean of the usual chances and the others' shares."""
    before, own_shares = _shares(weights[0].prior.chances), list(shares)
    sums = [np.sum(axis, axis=0) for axis in zip(*own_shares, strict=True)]
    found = []
    for each, own in zip(weights, own_shares, strict=True):
        ratios = [
            _PRIOR_COMPONENTS + np.maximum(of_all - mine, 0) / usual
            for usual, of_all, mine in zip(before, sums, own, strict=True)
        ]
        values = each.values * reduce(np.multiply.outer, ratios)
        found.append(Weights(each.prior, values / values.sum()))
    return found
