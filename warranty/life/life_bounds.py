"""Confidence bounds of B-lives."""

import numpy as np
from numpy.typing import ArrayLike

from warranty.life.draws import quantile_band
from warranty.life.model import LifeModel, as_ages
from warranty.life.summary import is_straight
from warranty.life.table import Floats

# A band is first read at the B-lives, and this many times beyond the first and the last.
_BEYOND = np.array([1.3, 3, 30, 1e4])
_MOST_READINGS = 12


def b_life_band(
    model: LifeModel, percent: ArrayLike, lives: Floats, confidence: float
) -> tuple[Floats, Floats]:
    """Return bounds for B-lives: the ages at which the confidence band crosses each share.

    A model without uncertainty has none, nor does a band that crosses too far away.
    """
    known = lives[np.isfinite(lives) & (lives > 0)]
    if not len(known):
        return np.full(len(lives), np.nan), np.full(len(lives), np.nan)
    target = np.log(-np.log1p(-as_ages(percent) / 100))
    ages = np.sort(np.concatenate([known[0] / _BEYOND, known, known[-1] * _BEYOND]))
    if is_straight(model) and model.parameter_draws is not None:
        # Each draw is a line, so its own B-lives are known.
        shape, scale = model.parameter_draws[:, :1], model.parameter_draws[:, 1:]
        with np.errstate(over="ignore"):
            bounds = np.array(quantile_band(scale * np.exp(target / shape), confidence))
        bounds[(bounds < ages[0]) | (bounds > ages[-1])] = np.nan
    else:
        bounds = _searched(model, ages, target, lives, confidence)
    return np.minimum(bounds[0], lives), np.maximum(bounds[1], lives)


def _searched(
    model: LifeModel, ages: Floats, target: Floats, lives: Floats, confidence: float
) -> Floats:
    """Return the ages at which each edge of the band reaches each target height on the paper."""
    heights = _band_on_paper(model, ages, confidence)
    if (heights[0] == heights[1]).all():
        return np.full((2, len(lives)), np.nan)
    bounds = _crossings(ages, heights, target)
    # A band may bend between the ages read. So read it again on both sides of each crossing, 2%
    # nearer the B-life and 2% farther, until every crossing stays between its two readings.
    for _ in range(_MOST_READINGS):
        with np.errstate(all="ignore"):
            nearer, farther = lives * (bounds / lives) ** 0.98, lives * (bounds / lives) ** 1.02
        more = np.append(nearer, farther)
        more = more[np.isfinite(more)]
        if not len(more):
            break
        ages, order = np.unique(np.append(ages, more), return_index=True)
        heights = np.hstack([heights, _band_on_paper(model, more, confidence)])[:, order]
        bounds = _crossings(ages, heights, target)
        has_left = (bounds - nearer) * (bounds - farther) > 0
        if not has_left.any():
            break
    return bounds


def _band_on_paper(model: LifeModel, ages: Floats, confidence: float) -> Floats:
    """Return both bounds of reliability as heights on Weibull paper."""
    return np.log(-np.log(np.clip(model.band(ages, confidence), 1e-300, 1 - 1e-16)))


def _crossings(ages: Floats, heights: Floats, target: Floats) -> Floats:
    # Far from the data a band may turn back. The truth only rises, so a tighter bound carries over.
    rising = np.minimum.accumulate(heights[0, ::-1])[::-1], np.maximum.accumulate(heights[1])
    x = np.log(ages)
    return np.exp([np.interp(target, y, x, left=np.nan, right=np.nan) for y in rising])
