"""What each effect may look like before the claims are seen.

Sizes are standard deviations of log factors, each with its chance; zero takes the rest.
"""

from dataclasses import replace

import numpy as np

from warranty.cohorts.effects.candidates import Event, Prior, Term
from warranty.cohorts.effects.grid import AgeClasses, Grid
from warranty.life.model import LifeModel
from warranty.life.table import Floats

SIZES = {
    # By build period: each on its own, a random walk by the month, and a power of the units built.
    "lots": {0.08: 0.07, 0.17: 0.1, 0.3: 0.07, 0.55: 0.05},
    "drift": {0.04: 0.02, 0.12: 0.01},
    "learning": {0.15: 0.1, 0.4: 0.07},
    # By calendar period: each on its own, fading slowly, and a yearly wave.
    "shocks": {0.07: 0.1, 0.15: 0.1, 0.3: 0.06, 0.8: 0.03},
    "spells": {0.1: 0.08, 0.25: 0.08, 0.55: 0.07, 1.2: 0.04},
    "season": {0.15: 0.15, 0.4: 0.15},
    # By age: smoothly, each on its own, and the first period alone.
    "bend": {0.2: 0.08, 0.6: 0.1},
    "rough": {0.1: 0.07, 0.3: 0.03},
    "first": {2.0: 0.3},
    # Toward a second mode that the effects can also explain.
    "mode": {1.0: 0.5},
    # Of one curve against another: its level, an early mode, and its slope against log age.
    "level": {1.1: 0.8},
    "early": {0.7: 0.1},
    "tilt": {0.4: 0.05},
}
# Each event's size, and the chance of one anywhere.
EVENTS = {
    "step": (1.0, 0.18),
    "batch": (0.8, 0.05),
    "campaign": (1.0, 0.1),
    "expiry": (0.7, 0.1),
    "one age": (1.0, 0.03),
}
# A life model was fitted to the same claims, so its level and shape are set free again.
_FREE_LEVEL, _FREE_SHAPE = 3.0, 1.0
# A predecessor's level is off by a factor of about two, which is as much as two claims tell.
BORROWED_LEVEL_CLAIMS = 2.0
SPELL_KEPT_A_MONTH = 0.95
_BEND_LENGTH = 0.3  # As a share of the ages seen, and of their logs.
_EARLY_MODE_MONTHS = np.array([1.5, 3, 6])
_EARLY_MODE_SHARE = 0.3  # Of the usual hazard, over the ages seen.
_LONGEST_BATCH, _LONGEST_SURGE = 3, 4  # In periods.
_FURTHEST_DRAW = 3.0  # In logs. Beyond it, a few draws would set a model's whole doubt.


def build_prior(grid: Grid) -> Prior:
    """Its entries are the periods of production, and then the next one."""
    seen, built = grid.builds, np.flatnonzero(grid.units_built).tolist()
    walk = np.tri(seen + 1) * np.sqrt(grid.periods.months)
    units = np.append(grid.units_built, grid.units_built[built].mean())
    experience = np.log(np.maximum(np.cumsum(units) - units / 2, units[-1] / 2))
    terms = _terms(
        lots=np.eye(seen + 1),
        drift=walk - walk[:seen].mean(axis=0),
        learning=experience - experience[:seen].mean(),
    )
    # With fewer periods on either side, it is a batch.
    steps = [(first, seen + 1) for first in built[_LONGEST_BATCH : 1 - _LONGEST_BATCH]]
    batches = [(a, b + 1) for a in built for b in built if 0 <= b - a < _LONGEST_BATCH]
    events = _events("step", steps) + _events("batch", batches)
    return Prior(seen, np.zeros((seen + 1, 0)), terms, events)


def calendar_prior(grid: Grid) -> Prior:
    """Its entries are the periods, past and future, and a last one for all time beyond them."""
    periods = grid.periods
    count = min(grid.period[-1] + 1, len(periods.edges) - 1)
    months = periods.months * np.arange(count)
    bases = {
        "shocks": np.eye(count),
        "spells": np.linalg.cholesky(SPELL_KEPT_A_MONTH ** np.abs(months - months[:, None])),
    }
    if periods.has_seasons:
        angles = 2 * np.pi * months / 12
        bases["season"] = np.column_stack([np.cos(angles), np.sin(angles)])
    terms = _terms(**{name: np.pad(basis, [(0, 1), (0, 0)]) for name, basis in bases.items()})
    campaigns = [(period, period + 1) for period in np.flatnonzero(grid.seen).tolist()]
    return Prior(periods.past, np.zeros((count + 1, 0)), terms, _events("campaign", campaigns))


def age_prior(grid: Grid) -> Prior:
    """How the hazard may depart from a Weibull's. Its entries are the classes of age."""
    classes = grid.age_classes
    each, seen, logs = np.eye(len(classes.firsts)), classes.seen, classes.log_ages
    terms = _terms(bend=_basis_of(_bend(logs, seen)), rough=each[:, :seen], first=each[:, 0])
    events = _events("one age", [(age, age + 1) for age in range(1, seen)])
    if grid.has_seen_expiry:
        firsts = range(max(seen - _LONGEST_SURGE, seen // 2, 1), seen)
        events += _events("expiry", [(first, seen) for first in firsts])
    # A Weibull's log hazard is a line against log age, whose slope is its shape less one.
    free = np.column_stack([np.full(len(logs), _FREE_LEVEL), _FREE_SHAPE * _slope(classes, seen)])
    return Prior(seen, free, terms, events)


def with_shape_held(prior: Prior) -> Prior:
    """Return an age prior that frees only the level."""
    return Prior(prior.seen, prior.always[:, :1])


def with_doubt_of(model: LifeModel, prior: Prior, classes: AgeClasses, frees_shape: bool) -> Prior:
    """Return an age prior that also frees the further parameters of a model that is no Weibull.

    Its draws have heard the claims already. At twice their variance, the claims narrow them to
    about what they were.
    """
    free = prior.always if frees_shape else prior.always[:, :1]
    return replace(prior, always=np.hstack([free, np.sqrt(2) * _doubt(model, classes)]))


def with_possible_mode(
    prior: Prior, classes: AgeClasses, one: LifeModel, several: LifeModel
) -> Prior:
    """Return an age prior that may yet lean from one mode to the several that the plain fit found.

    Where cohorts are few, a rise that is still going on may be a passing spell or wear-out.
    """
    own, other = (np.diff(model.cumulative_hazard(classes.edges)) for model in (one, several))
    apart = np.log(np.maximum(other, 1e-300)) - np.log(np.maximum(own, 1e-300))
    mode = _terms(mode=np.clip(apart, -_FURTHEST_DRAW, _FURTHEST_DRAW))
    return replace(prior, terms=prior.terms + mode)


def borrowed_age_prior(prior: Prior, classes: AgeClasses, predecessor: LifeModel) -> Prior:
    """Return an age prior around a predecessor's curve, whose shape is likely to hold."""
    level = np.full((len(classes.firsts), 1), BORROWED_LEVEL_CLAIMS**-0.5)
    always = np.hstack([level, _doubt(predecessor, classes)])
    tilt = _terms(tilt=_slope(classes, classes.seen))
    return replace(prior, always=always, terms=prior.terms + tilt)


def change_prior(grid: Grid, model: LifeModel, seen: int, is_known: bool) -> Prior:
    """How the hazard by age may differ for the units built since a change."""
    classes = grid.age_classes
    level = np.ones((len(classes.firsts), 1))
    terms = _terms(early=_early_modes(grid, model), tilt=_slope(classes, seen))
    if is_known:
        return Prior(seen, EVENTS["step"][0] * level, terms)
    return Prior(seen, level[:, :0], _terms(level=level) + terms)


def _terms(**bases: Floats) -> tuple[Term, ...]:
    terms = (Term.of(name, basis, SIZES[name]) for name, basis in bases.items())
    return tuple(sorted(terms, key=lambda term: term.is_low_rank))


def _events(name: str, places: list[tuple[int, int]]) -> tuple[Event, ...]:
    sd, chance = EVENTS[name]
    return tuple(Event(name, first, end, sd, chance / len(places)) for first, end in places)


def _early_modes(grid: Grid, model: LifeModel) -> Floats:
    """Return the log factors by age of a further mode that fades, in a column for each pace.

    A mode adds to the hazard, so it multiplies a rising one far more at first than a falling one.
    """
    classes = grid.age_classes
    own = np.maximum(np.diff(model.cumulative_hazard(classes.edges)), 1e-300)
    months = classes.edges * grid.periods.months / grid.periods.length
    added = -np.diff(np.exp(-months[:, None] / _EARLY_MODE_MONTHS), axis=0)
    logs = np.log1p(_EARLY_MODE_SHARE * own[: classes.seen].sum() * added / own[:, None])
    return np.minimum(logs, 2 * _FURTHEST_DRAW)


def _bend(log_ages: Floats, seen: int) -> Floats:
    """Return the covariance of a smooth departure: Matern's 3/2, by age and by log age.

    Past the oldest age seen it stays as it is, since nothing says how a bend goes on.
    """
    from_oldest = np.minimum(log_ages - log_ages[seen - 1], 0)
    kernels = []
    for places in (np.exp(from_oldest), from_oldest / max(-from_oldest[0], 1)):
        apart = np.sqrt(3) * np.abs(places - places[:, None]) / _BEND_LENGTH
        kernels.append((1 + apart) * np.exp(-apart))
    return np.mean(kernels, axis=0)


def _slope(classes: AgeClasses, seen: int) -> Floats:
    return classes.log_ages - classes.log_ages[:seen].mean()


def _doubt(model: LifeModel, classes: AgeClasses) -> Floats:
    """Return a basis for how a model's draws stray from it, in log hazard by class."""
    best = np.diff(model.cumulative_hazard(classes.edges))
    draws = np.diff(model.hazard_draws(classes.edges).as_fitted)
    logs = np.log(np.maximum(draws, 1e-300)) - np.log(np.maximum(best, 1e-300))
    logs = np.clip(logs, -_FURTHEST_DRAW, _FURTHEST_DRAW)
    return _basis_of(logs.T @ logs / len(logs))


def _basis_of(covariance: Floats) -> Floats:
    values, vectors = np.linalg.eigh(covariance)
    kept = values > 1e-3
    return vectors[:, kept] * np.sqrt(values[kept])
