"""The claims still to come from units of known age."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from warranty.exposure.fleet import Coverage, Fleet
from warranty.life.draws import DRAWS, normal_draws
from warranty.life.model import LifeModel
from warranty.life.optimise import Index
from warranty.life.regroup import onto
from warranty.life.table import Floats

# A fleet of more ages than this is gathered onto fewer for its draws.
_MAX_DRAWN_AGES = 80
# From this variance on, a binomial's quantiles are a corrected normal's to within a claim.
_NEARLY_NORMAL = 10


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


def expected_claims(model: LifeModel, survivors: Fleet, ahead: Floats, cover: Cover) -> Expected:
    """Return the claims expected of the survivors, given the ages that they have reached."""
    if not len(survivors.age):
        return Expected(np.zeros(len(ahead)), np.zeros(len(ahead)))
    ages, at, _ = _ages_ahead(survivors, ahead, cover)
    hazard = model.cumulative_hazard(ages)
    claimed = _while_covered(-np.expm1(-hazard), ages, cover).take(at)
    endured = _while_covered(np.minimum(hazard, 1e3), ages, cover).take(at)
    units = survivors.units / np.maximum(1 - claimed[:, 0], 1e-12)
    first = units @ (claimed[:, 1:] - claimed[:, :1])
    return Expected(first, np.maximum(units @ (endured[:, 1:] - endured[:, :1]) - first, 0))


def expected_draws(model: LifeModel, survivors: Fleet, ahead: Floats, cover: Cover) -> Floats:
    """Return the cumulative first failures expected under each draw, as `(draws, times)`."""
    if len(survivors.age) > _MAX_DRAWN_AGES:
        gathered = _gathered(survivors, ahead[0])
        exact, rough = (
            expected_claims(model, f, ahead, cover).first_failures for f in (survivors, gathered)
        )
        return expected_draws(model, gathered, ahead, cover) * (exact + 1e-300) / (rough + 1e-300)
    ages, at, younger = _ages_ahead(survivors, ahead, cover)
    change = _while_covered(np.expm1(-model.draws(ages).T), ages, cover)  # In the share unclaimed.
    unclaimed = 1 + change.take(at[:, 0], 0)
    unclaimed[unclaimed < 1e-12] = 1e-12
    units, to_come = survivors.units[:, None] / unclaimed, change - change[-1]
    totals = np.array([np.einsum("jd,jd->d", units[j], to_come[age]) for j, age in younger])
    return np.maximum(totals[0] - totals[1:], 0).T


def count_draws(expected: Floats, units: float, rng: np.random.Generator) -> Floats:
    """Add the randomness of counts to cumulative expectations: each unit fails at most once."""
    whole = max(int(np.ceil(units)), 1)
    mean = np.minimum(expected, whole)
    if (mean[:, 1:] < mean[:, :-1]).any():
        mean = np.maximum.accumulate(mean, axis=1)
    shares = mean / whole
    variance = mean * (1 - shares)
    if variance.mean(axis=0).min() < _NEARLY_NORMAL:
        chances = np.diff(shares, prepend=0, append=1)
        return rng.multinomial(whole, chances, DRAWS)[:, :-1].cumsum(axis=1).astype(float)
    # A normal score with its skew corrected. One for all times will do: bounds are per time.
    score = normal_draws(rng, 1)
    skew = (0.5 - shares) * ((score**2 - 1) / 3)
    return np.maximum(np.rint(mean + np.sqrt(variance) * score + skew), 0)


def new_unit(copies: float = 1.0) -> Fleet:
    return Fleet(np.zeros(1), np.array([copies], dtype=float))


class _Reached(NamedTuple):
    ages: Floats  # The distinct ages that units reach,
    at: Index  # which of them each reaches now and at each time,
    # and for each time, the units still short of the last age, with their ages.
    younger: list[tuple[Index | slice, Index | slice]]


def _ages_ahead(survivors: Fleet, ahead: Floats, cover: Cover) -> _Reached:
    ages, times = (values.astype(float).tobytes() for values in (survivors.age, ahead))
    return _reached(ages, times, cover.limit, cover.covered is not None)


@lru_cache(maxsize=8)  # A product's components mostly have units of the same ages.
def _reached(now: bytes, ahead: bytes, limit: float, fill_in: bool) -> _Reached:
    reached = np.frombuffer(now)[:, None] + np.append(0, np.frombuffer(ahead))
    reached = np.clip(reached, 0, limit).round(7)
    between = np.linspace(0, reached.max(initial=0), 100) if fill_in else np.empty(0)
    ages = np.unique(np.append(reached, between))
    at = np.searchsorted(ages, reached)
    short = (np.flatnonzero(column < len(ages) - 1) for column in at.T)
    return _Reached(ages, at, [(_run(j), _run(at[j, time])) for time, j in enumerate(short)])


def _run(numbers: Index) -> Index | slice:
    """Return consecutive numbers as a slice, which picks rows without copying them."""
    is_run = len(numbers) and (np.diff(numbers) == 1).all()
    return slice(numbers[0], numbers[-1] + 1) if is_run else numbers


def _while_covered(cumulative: Floats, ages: Floats, cover: Cover) -> Floats:
    """Keep of each rise along the first axis the share that a usage limit still covers."""
    if cover.covered is None:
        return cumulative
    share = cover.covered((ages + np.append(0, ages[:-1])) / 2)
    return np.cumsum((np.diff(cumulative, axis=0, prepend=0).T * share).T, axis=0)


def _gathered(fleet: Fleet, step: float) -> Fleet:
    # A grid in tune with the step keeps the ages that units will reach few too.
    wanted = np.ptp(fleet.age) / (_MAX_DRAWN_AGES - 3)
    step = step if np.isfinite(step) else wanted
    spacing = step * np.ceil(wanted / step) if wanted > step else step / np.floor(step / wanted)
    first, last = np.floor(fleet.age.min() / spacing), np.ceil(fleet.age.max() / spacing)
    grid = spacing * np.arange(first, last + 1)
    return Fleet(grid, onto(grid, fleet.age, fleet.units))
