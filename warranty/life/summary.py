"""Ages read off any life model: B-lives and the mean life."""

from typing import TypeGuard

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma

from warranty.life.model import LifeModel, Parametric, as_ages
from warranty.life.table import Floats

_SEARCHED = np.logspace(-12, 40, 209)
_ZOOM = np.linspace(0, 1, 33)
# Cumulative hazards, between the first and last of which nearly all of a life's probability lies.
_MARKS = np.geomspace(1e-10, 80, 25)
_ENDS = _MARKS[[0, -1]]
_SPANNING_AGES = 769  # 32 steps from each mark to the next.


def age_at_hazard(model: LifeModel, hazards: Floats, zooms: int = 3) -> Floats:
    """Return the age at which the model reaches each cumulative hazard; infinite if never."""
    if (exact := model.exact_age_at(hazards)) is not None:
        return np.where(exact > _SEARCHED[-1], np.inf, np.where(exact > _SEARCHED[0], exact, 0))
    reached = model.cumulative_hazard(_SEARCHED)
    at_once, never = reached[0] >= hazards, reached[-1] < hazards
    # For each hazard, find the two ages on either side of it. Each zoom then looks between them.
    around = np.searchsorted(reached[1:-1], hazards)[:, None] + np.array([0, 1])
    ages, reached = _SEARCHED[around], reached[around]
    for _ in range(zooms):
        finer = ages[:, :1] + np.diff(ages) * _ZOOM
        at_finer = model.cumulative_hazard(finer.ravel()).reshape(finer.shape)
        below = (at_finer[:, 1:-1] < hazards[:, None]).sum(axis=1)
        around = below[:, None] + np.array([0, 1])
        ages = np.take_along_axis(finer, around, axis=1)
        reached = np.take_along_axis(at_finer, around, axis=1)
    (younger, older), (low, high) = ages.T, reached.T
    share = np.clip(hazards - low, 0, high - low) / np.maximum(high - low, 1e-300)
    found = younger + share * (older - younger)
    return np.where(at_once, 0, np.where(never, np.inf, found))


def b_life(model: LifeModel, percent: ArrayLike) -> Floats:
    """Return the age by which each percentage has failed."""
    return age_at_hazard(model, -np.log1p(-as_ages(percent) / 100))


def spanning_ages(model: LifeModel) -> Floats:
    """Return ascending ages that follow the whole curve closely, its bends included."""
    marks = age_at_hazard(model, _MARKS, zooms=1)
    # One zoom finds an age to 2.5%, so the last is surely past the end.
    marks = np.log(
        np.unique(np.clip(np.append(marks, marks[-1] * 1.03), _SEARCHED[0], _SEARCHED[-1]))
    )
    between = np.interp(
        np.linspace(0, len(marks) - 1, _SPANNING_AGES), np.arange(len(marks)), marks
    )
    return np.exp(between)


def is_straight(model: LifeModel) -> TypeGuard[Parametric]:
    """Say whether its whole life is one line on Weibull paper, within the ages searched."""
    if not isinstance(model, Parametric) or model.distribution != "weibull" or model.location:
        return False
    first, last = np.log(model.scale) + np.log(_ENDS) / model.shape
    return bool(first > np.log(_SEARCHED[0]) and last <= np.log(_SEARCHED[-1]))


def outline_ages(model: LifeModel) -> Floats:
    """Return `spanning_ages`, or only the two ends where the curve is straight on Weibull paper."""
    return age_at_hazard(model, _ENDS) if is_straight(model) else spanning_ages(model)


def mean_life(model: LifeModel, ages: Floats | None = None) -> float:
    """Return the area under the reliability curve; infinite if some units never fail."""
    if is_straight(model):
        return float(model.scale * gamma(1 + 1 / model.shape))
    ages = spanning_ages(model) if ages is None else ages
    if model.reliability(ages[-1])[0] > 1e-20:
        return np.inf
    # Simpson's rule in log age.
    middles = np.sqrt(ages[1:] * ages[:-1])
    at_ends, at_middles = ages * model.reliability(ages), middles * model.reliability(middles)
    areas = (at_ends[1:] + at_ends[:-1] + 4 * at_middles) / 6 * np.diff(np.log(ages))
    return float(ages[0] + areas.sum())
