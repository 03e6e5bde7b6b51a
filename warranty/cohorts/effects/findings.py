"""What the effects plainly show, each as one factor with its interval."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from warranty.cohorts.effects.expected import Effects, Factors
from warranty.cohorts.effects.fit import SURE, Fitted
from warranty.life.draws import quantile_band
from warranty.life.table import Floats

# The terms and events behind each kind of finding.
_BUILD = {"step": ["step"], "batch": ["batch"], "trend": ["drift", "learning"], "lots": ["lots"]}
_CALENDAR = {"season": ["season"], "campaign": ["campaign"], "spell": ["shocks", "spells"]}
# Once an effect is sure, its likeliest kind is named, and so is any other with this chance.
_ALSO_NAMED = 0.9
# Enough claims show the slightest effect. One within this factor of 1 is not worth naming.
_SLIGHT = 1.08
_NEIGHBOURS = 6  # The periods on either side that an event is compared with.


@dataclass(frozen=True)
class Finding:
    kind: str
    probability: float
    period: int | None
    factor: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    # Where a batch ends, a trend begins, or a season is lowest; for an expiry, its periods.
    other_period: int | None = None
    is_known_change: bool = False
    # By a step, over the whole warranty of the units built since. Negative where it adds claims.
    claims_avoided: float = np.nan

    @property
    def is_clear(self) -> bool:
        """Only a known change is reported whether or not the claims show it."""
        return not self.is_known_change or self.lower > 1 or self.upper < 1


def chances(fitted: Fitted) -> dict[str, float]:
    """Return the chance of each kind of finding, but for the changes."""
    found = {kind: fitted.build.weights.of_any(*names) for kind, names in _BUILD.items()}
    found |= {kind: _calendar_chance(fitted, *names) for kind, names in _CALENDAR.items()}
    return found | {"expiry": fitted.age.weights.of_any("expiry")}


def named_kinds(fitted: Fitted) -> dict[str, float]:
    """Return the kinds that are sure enough to name, with their chances."""
    chance = chances(fitted)
    calendar_names = [name for names in _CALENDAR.values() for name in names]
    groups = [
        (list(_BUILD), 1 - fitted.build.weights.of_nothing),
        (list(_CALENDAR), _calendar_chance(fitted, *calendar_names)),
        (["expiry"], chance["expiry"]),
    ]
    named = []
    for kinds, of_any in groups:
        if of_any >= SURE:
            likeliest = max(kinds, key=lambda kind: chance[kind])
            named += [kind for kind in kinds if kind == likeliest or chance[kind] >= _ALSO_NAMED]
    return {kind: chance[kind] for kind in named}


def findings_of(effects: Effects, confidence: float) -> list[Finding]:
    def finding(kind: str, probability: float, measure: _Measure) -> Finding:
        lower, upper = map(float, quantile_band(measure.draws, confidence))
        factor = float(np.median(measure.draws))
        found = Finding(
            kind, probability, measure.period, factor, lower, upper, measure.other_period
        )
        if kind != "step" or measure.period is None:
            return found
        since = effects.grid.is_built & (effects.grid.build >= measure.period)
        return replace(found, claims_avoided=effects.expected[since].sum() * (1 / factor - 1))

    found = [
        finding(kind, probability, _MEASURES[kind](effects))
        for kind, probability in named_kinds(effects.fitted).items()
    ]
    for change in effects.changes:
        step = finding("step", effects.fitted.step_chance, _Measure(change.ratios, change.first))
        if change.first in effects.series.known_changes:
            below = float(np.mean(change.ratios < 1))
            step = replace(step, probability=max(below, 1 - below), is_known_change=True)
        # Among lots that differ at random, a run of high ones easily looks like a step.
        elif step.probability < _ALSO_NAMED and chances(effects.fitted)["lots"] > 0.5:
            continue
        found.append(step)
    return [f for f in found if f.is_known_change or not 1 / _SLIGHT < f.factor < _SLIGHT]


def season_of(effects: Effects) -> Floats:
    """Return the yearly wave in the best calendar factors, for each period past and future."""
    past = np.log(effects.calendar.best[: effects.grid.periods.past])
    waves = _waves(effects, len(effects.calendar.best))
    return np.exp(waves[:, 1:] @ (_wave_fit(effects) @ past))


def _calendar_chance(fitted: Fitted, *names: str) -> float:
    own, shared = fitted.calendar.weights, fitted.shared_weights
    by_product = own.of_following * shared.of_any(*names) if shared else 0.0
    return 1 - (1 - own.of_any(*names)) * (1 - by_product)


@dataclass(frozen=True)
class _Measure:
    draws: Floats  # Of the factor.
    period: int | None
    other_period: int | None = None


def _contrast(factors: Factors, inside: Floats, outside: Floats) -> Floats:
    """Return draws of the ratio of two sets of entries' geometric means."""
    logs = np.log(factors.draws)
    return np.exp(logs[inside].mean(axis=0) - logs[outside].mean(axis=0))


def _built(effects: Effects) -> Floats:
    return np.unique(effects.grid.build[effects.grid.is_built])


def _against_neighbours(factors: Factors, entries: Floats, first: int, end: int) -> Floats:
    inside = entries[(first <= entries) & (entries < end)]
    outside = np.append(
        entries[entries < first][-_NEIGHBOURS:], entries[entries >= end][:_NEIGHBOURS]
    )
    return _contrast(factors, inside, outside if len(outside) else inside)


def _step(effects: Effects) -> _Measure:
    step = effects.fitted.build.weights.likeliest("step")
    draws = _against_neighbours(effects.build, _built(effects), step.first, step.end)
    return _Measure(draws, step.first)


def _batch(effects: Effects) -> _Measure:
    batch = effects.fitted.build.weights.likeliest("batch")
    draws = _against_neighbours(effects.build, _built(effects), batch.first, batch.end)
    return _Measure(draws, batch.first, batch.end - 1)


def _trend(effects: Effects) -> _Measure:
    """The latest sixth of the build periods, against the first."""
    built = _built(effects)
    count = max(len(built) // 6, 1)
    draws = _contrast(effects.build, built[-count:], built[:count])
    return _Measure(draws, int(built[-count]), int(built[count - 1]))


def _lots(effects: Effects) -> _Measure:
    """The factor by which a lot usually strays: the standard deviation, from neighbours' gaps."""
    built = _built(effects)
    gaps = np.diff(np.log(effects.build.draws[built]), axis=0)
    return _Measure(np.exp(np.sqrt((gaps**2).sum(axis=0) / max(2 * len(gaps), 1))), None)


def _waves(effects: Effects, count: int) -> Floats:
    angles = 2 * np.pi * effects.grid.periods.months * np.arange(count) / 12
    return np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)])


def _wave_fit(effects: Effects) -> Floats:
    """Return the matrix that turns past log factors into the sizes of a cosine and a sine."""
    return np.linalg.pinv(_waves(effects, effects.grid.periods.past))[1:]


def _season(effects: Effects) -> _Measure:
    """The peak over the trough, and the latest of each."""
    periods = effects.grid.periods
    sizes = _wave_fit(effects) @ np.log(effects.calendar.draws[: periods.past])
    last_year = np.arange(periods.past)[-round(12 / periods.months) :]
    wave = season_of(effects)[last_year]
    peak, trough = last_year[[wave.argmax(), wave.argmin()]].tolist()
    return _Measure(np.exp(2 * np.hypot(*sizes)), peak, trough)


def _campaign(effects: Effects) -> _Measure:
    own, shared = effects.fitted.calendar.weights, effects.fitted.shared_weights
    is_shared = shared is not None and own.of_any("campaign") < own.of_following / 2
    event = (shared if shared and is_shared else own).likeliest("campaign")
    watched = np.flatnonzero(effects.grid.seen)
    draws = _against_neighbours(effects.calendar, watched, event.first, event.end)
    return _Measure(draws, event.first)


def _spell(effects: Effects) -> _Measure:
    """The highest period, for its time of year if there is a season, against all."""
    watched, calendar = np.flatnonzero(effects.grid.seen), effects.calendar
    if "season" in named_kinds(effects.fitted):
        calendar = Factors(
            calendar.best[watched] / season_of(effects)[watched], calendar.spread[watched]
        )
    else:
        calendar = Factors(calendar.best[watched], calendar.spread[watched])
    highest = np.array([calendar.best.argmax()])
    draws = _contrast(calendar, highest, np.arange(len(watched)))
    return _Measure(draws, int(watched[highest[0]]))


def _expiry(effects: Effects) -> _Measure:
    surge = effects.fitted.age.weights.likeliest("expiry")
    before = np.arange(max(surge.first - 3, 0), surge.first)
    draws = _contrast(effects.age, np.arange(surge.first, surge.end), before)
    return _Measure(draws, None, surge.end - surge.first)


_MEASURES: dict[str, Callable[[Effects], _Measure]] = {
    "step": _step,
    "batch": _batch,
    "trend": _trend,
    "lots": _lots,
    "season": _season,
    "campaign": _campaign,
    "spell": _spell,
    "expiry": _expiry,
}
