"""The claims still to come from units of known age."""

from dataclasses import dataclass

import numpy as np

from warranty.exposure.fleet import Coverage, Fleet
from warranty.life.draws import DRAWS, Draws, normal_draws
from warranty.life.model import LifeModel
from warranty.life.optimise import Index
from warranty.life.regroup import onto
from warranty.life.table import Floats

# A fleet of more ages than this is gathered onto fewer for its draws.
_MAX_DRAWN_AGES = 80
# From this variance on, a binomial's quantiles are a corrected normal's to within a claim.
_NEARLY_NORMAL = 10
_AS_GOOD_AS_ENDLESS = 1e15  # Units, whose claims are then Poisson.
_MOST_REPAIRS = 1e3  # Of one unit, where a steep model is followed far past its data.


@dataclass(frozen=True)
class Cover:
    limit: float = np.inf
    covered: Coverage | None = None


@dataclass(frozen=True)
class Expected:
    """Cumulative expectations at each time ahead."""

    first_failures: Floats
    # Further failures, were every repair to leave a part as old as it was.
    repeats: Floats
    # The sum of the ages at which the first failures happen.
    summed_ages: Floats


def expected_claims(model: LifeModel, survivors: Fleet, ahead: Floats, cover: Cover) -> Expected:
    """Return the claims expected of the survivors, given the ages that they have reached."""
    if not len(survivors.age):
        return Expected(*np.zeros((3, len(ahead))))
    ages, at = _ages_ahead(survivors, ahead, cover)
    hazard = model.cumulative_hazard(ages)
    claimed = _while_covered(-np.expm1(-hazard), ages, cover)
    endured = _while_covered(np.minimum(hazard, _MOST_REPAIRS), ages, cover)
    summed_ages = np.cumsum(np.diff(claimed, prepend=0) * _middles(ages))
    # The survivors stand for this many units that started.
    units = survivors.units / np.maximum(1 - claimed[at[:, 0]], 1e-12)

    def still_to_come(by_age: Floats) -> Floats:
        return units @ (by_age[at[:, 1:]] - by_age[at[:, :1]])

    first = still_to_come(claimed)
    repeats = np.maximum(still_to_come(endured) - first, 0)
    return Expected(first, repeats, still_to_come(summed_ages))


def expected_draws(model: LifeModel, survivors: Fleet, ahead: Floats, cover: Cover) -> Draws:
    """Return the cumulative first failures expected under each draw, at each time."""
    if not len(survivors.age):
        return Draws(np.zeros((1, len(ahead))))
    if len(np.unique(survivors.age)) > _MAX_DRAWN_AGES:
        gathered = _gathered(survivors, ahead[0])
        exact = expected_claims(model, survivors, ahead, cover).first_failures
        rough = expected_claims(model, gathered, ahead, cover).first_failures
        return expected_draws(model, gathered, ahead, cover) * ((exact + 1e-300) / (rough + 1e-300))
    ages, at = _ages_ahead(survivors, ahead, cover)

    def first_failures(hazards: Floats) -> Floats:
        claimed = _while_covered(-np.expm1(-hazards.T), ages, cover)
        units = survivors.units[:, None] / np.maximum(1 - claimed[at[:, 0]], 1e-12)
        totals = np.array([np.einsum("jd,jd->d", units, claimed[reached]) for reached in at.T])
        return np.maximum(totals[1:] - totals[0], 0).T

    return model.hazard_draws(ages).map(first_failures)


def count_draws(expected: Draws, units: float, rng: np.random.Generator) -> Draws:
    """Add the randomness of counts to cumulative expectations: each unit fails at most once."""
    whole = max(int(np.ceil(min(units, _AS_GOOD_AS_ENDLESS))), 1)

    def counts(values: Floats) -> Floats:
        mean = np.maximum.accumulate(np.minimum(values, whole), axis=1)
        shares = mean / whole
        variance = mean * (1 - shares)
        if variance.mean(axis=0).min() < _NEARLY_NORMAL:
            chances = np.diff(shares, prepend=0, append=1)
            return rng.multinomial(whole, chances, DRAWS)[:, :-1].cumsum(axis=1).astype(float)
        # A normal score with its skew corrected. One for all times will do: bounds are per time.
        score = normal_draws(rng, 1)
        skew = (0.5 - shares) * (score**2 - 1) / 3
        return np.maximum(np.rint(mean + np.sqrt(variance) * score + skew), 0)

    return expected.map(counts)


def new_unit(copies: float = 1.0) -> Fleet:
    return Fleet(np.zeros(1), np.array([copies], dtype=float))


def _ages_ahead(survivors: Fleet, ahead: Floats, cover: Cover) -> tuple[Floats, Index]:
    """Return the distinct ages that units reach, and each row's now and at each time."""
    limits = np.minimum(survivors.limit, cover.limit)[:, None]
    reached = np.clip(survivors.age[:, None] + np.append(0, ahead), 0, limits).round(7)
    between = np.linspace(0, reached.max(initial=0), 100) if cover.covered else np.empty(0)
    ages = np.unique(np.append(reached, between))
    return ages, np.searchsorted(ages, reached)


def _while_covered(cumulative: Floats, ages: Floats, cover: Cover) -> Floats:
    """Keep of each rise along the first axis the share that a usage limit still covers."""
    if cover.covered is None:
        return cumulative
    share = cover.covered(_middles(ages))
    return np.cumsum((np.diff(cumulative, axis=0, prepend=0).T * share).T, axis=0)


def _middles(ages: Floats) -> Floats:
    """Return the middle of the interval that ends at each age."""
    return (ages + np.append(0, ages[:-1])) / 2


def _gathered(fleet: Fleet, step: float) -> Fleet:
    # A grid in tune with the step keeps the ages that units will reach few too.
    wanted = np.ptp(fleet.age) / (_MAX_DRAWN_AGES - 3)
    step = step if np.isfinite(step) else wanted
    spacing = step * np.ceil(wanted / step) if wanted > step else step / np.floor(step / wanted)
    first, last = np.floor(fleet.age.min() / spacing), np.ceil(fleet.age.max() / spacing)
    grid = spacing * np.arange(first, last + 1)
    gathered = Fleet.empty()
    for limit in np.unique(fleet.limit):
        alike = fleet.where(fleet.limit == limit)
        gathered += Fleet(grid, onto(grid, alike.age, alike.units)).under(limit)
    return gathered
