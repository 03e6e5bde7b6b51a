"""Bounds of B-lives, against roots of bands that are known in closed form."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from warranty.life.life_bounds import b_life_band
from warranty.life.model import LifeModel, Parametric
from warranty.life.summary import b_life

PERCENTS = (1, 10, 50)


def bathtub(ages):
    return (ages / 20_000) ** 0.5 + (ages / 70) ** 4


class Banded(LifeModel):
    def __init__(self, most, least):
        self.most, self.least = most, least

    def cumulative_hazard(self, ages):
        return bathtub(ages)

    def band(self, ages, confidence=0.95):
        return np.exp(-self.most(ages)), np.exp(-self.least(ages))


def bounds_of(model):
    return b_life_band(model, PERCENTS, b_life(model, PERCENTS), 0.95)


def roots(hazard):
    return [
        brentq(lambda age, share: 1 - np.exp(-hazard(age)) - share, 0.1, 1e3, args=(percent / 100,))
        for percent in PERCENTS
    ]


@pytest.mark.parametrize("factor", [1.01, 1.3, 3])
def test_bounds_lie_where_a_curved_band_crosses(factor):
    model = Banded(lambda ages: bathtub(ages) * factor, lambda ages: bathtub(ages) / factor)
    lower, upper = bounds_of(model)
    assert lower == approx(roots(model.most), rel=1e-3)
    assert upper == approx(roots(model.least), rel=1e-3)


def test_a_band_that_widens_toward_age_zero_still_gives_bounds():
    model = Banded(lambda ages: 1.2 * bathtub(ages) + 1e-5 / ages, lambda ages: bathtub(ages) / 1.2)
    assert bounds_of(model)[0] == approx(roots(model.most), rel=1e-3)


def test_a_weibull_s_bounds_lie_on_its_band():
    draws = np.exp(np.random.default_rng(0).normal([0.7, 4.6], 0.3, (600, 2)))
    model = Parametric("weibull", 2, 100, parameter_draws=draws)
    lower, upper = bounds_of(model)
    assert model.band(lower)[0] == approx([0.99, 0.9, 0.5])
    assert model.band(upper)[1] == approx([0.99, 0.9, 0.5])


def test_a_model_without_uncertainty_has_no_bounds():
    assert np.isnan(bounds_of(Parametric("weibull", 2, 100))).all()
