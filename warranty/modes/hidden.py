"""Wear-out that a one-mode component's claims have not shown, but cannot rule out.

A forecast past the oldest age must allow for it. Each scenario adds a steeper Weibull to the
fitted one, which is then fitted again; its weight is its prior times its likelihood.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from warranty.life.distributions import power_of_age
from warranty.life.draws import CAUTIOUS_DRAWS, DRAWS, Draws
from warranty.life.fit import Fit
from warranty.life.maxima import HIGHEST_LINE, LOWEST_LINE
from warranty.life.model import LifeModel
from warranty.life.optimise import Index, Maximum, Score, maximise
from warranty.life.packed import PackedTables
from warranty.life.regroup import coarsened, unrounded
from warranty.life.table import Floats, LifeTable

# The prior odds of such a mode. A falling hazard is early life, which says nothing of the
# wear-out to come; a rising one most likely is that wear-out.
_ODDS_IF_FALLING, _ODDS_IF_RISING = 1.0, 0.02
# The scenarios: the late shape's lead over the fitted one, and the age, in oldest ages, at
# which the late hazard reaches the fitted one.
_LEADS = np.resize([2.0, 3.0, 4.0, 5.0], 96)
_OVERTAKING = np.geomspace(0.8, 4, len(_LEADS))


@dataclass(frozen=True, eq=False)
class HiddenWearOut(LifeModel):
    """A one-mode model, some of whose cautious draws wear out.

    In each such draw the hazard is multiplied by the sum of two powers of `age / oldest`, each
    given as a log factor and an exponent.
    """

    model: LifeModel
    oldest: float
    refitted: Floats  # The fitted mode as it would be beside wear-out, over the mode as it is.
    wear_out: Floats  # The wear-out, over the same.

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self.model.cumulative_hazard(ages)

    def hazard_draws(self, ages: Floats) -> Draws:
        relative_ages = ages / self.oldest
        factors = np.ones((CAUTIOUS_DRAWS, len(ages)))
        factors[: len(self.wear_out)] = power_of_age(relative_ages, self.refitted) + power_of_age(
            relative_ages, self.wear_out
        )
        draws = self.model.hazard_draws(ages)
        return draws.with_cautious(draws.cautious * factors)


def with_hidden_wear_out(model: LifeModel, table: LifeTable, fit: Fit) -> LifeModel:
    """Return the model of this Weibull fit, with draws for wear-out as far as it is likely."""
    packed = PackedTables.of([coarsened(unrounded(table)[0])])
    oldest = float(packed.oldest[0])
    # A Weibull is a line here: its log cumulative hazard at the oldest age, and its shape.
    fitted = np.array([fit.shape * np.log(oldest / fit.scale), fit.shape])
    wear_levels = np.log(fit.shape / (fit.shape + _LEADS)) - _LEADS * np.log(_OVERTAKING)
    wear_over_fitted = np.column_stack([wear_levels, _LEADS])
    no_wear = [-np.inf, 0]
    best = _refitted(packed, fitted, np.vstack([no_wear, fitted + wear_over_fitted]))
    alone, beside_wear = best.parameters[0], best.parameters[1:]
    chance_falling = ndtr(-np.log(beside_wear[:, 1]) / fit.log_shape_error)
    prior = chance_falling * _ODDS_IF_FALLING + (1 - chance_falling) * _ODDS_IF_RISING
    gains = np.nan_to_num(best.log_likelihood[1:] - best.log_likelihood[0], nan=-np.inf)
    # The odds of each scenario or a worse one, against those of no wear-out, which are 1.
    odds = np.cumsum(prior * np.exp(np.minimum(gains, 500))) / len(prior)
    # The cautious draws take the worse half of the possibilities, in the same order for all
    # components: a young fleet's may all hide wear-out, or none. Shuffled, their rare extremes
    # would pile up, and put a product's bound past the sum of its components'.
    drawn = np.searchsorted(odds, (1 + odds[-1]) * (np.arange(CAUTIOUS_DRAWS) + 0.5) / DRAWS)
    drawn = drawn[drawn < len(odds)]
    if not len(drawn):
        return model
    return HiddenWearOut(model, oldest, beside_wear[drawn] - alone, wear_over_fitted[drawn])


def _refitted(packed: PackedTables, start: Floats, late: Floats) -> Maximum:
    """Fit a Weibull's level and shape beside each late mode's."""
    x, is_aged = packed.log_ages()[0], packed.ages[0] > 0
    beside = np.exp(late[:, :1] + late[:, 1:] * x) * is_aged

    def objective(lines: Floats, problems: Index) -> Score:
        hazard = np.exp(lines[:, :1] + lines[:, 1:] * x) * is_aged
        same_table = packed.take(np.zeros_like(problems))
        return same_table.score(hazard + beside[problems], np.array([hazard, hazard * x]))

    starts = np.tile(start, (len(late), 1))
    return maximise(objective, starts, LOWEST_LINE, HIGHEST_LINE, tolerance=1e-3, iterations=30)
