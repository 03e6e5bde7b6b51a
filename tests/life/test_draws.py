import numpy as np
from pytest import approx

from warranty import LifeModel, LifeTable, fit
from warranty.life.draws import CAUTIOUS_DRAWS, DRAWS, Draws
from warranty.life.model import Aged, Competing, Scaled
from warranty.modes.hidden import with_hidden_wear_out


def test_an_interval_leaves_out_each_tail():
    shuffled = np.random.default_rng(0).permutation(DRAWS) + 1.0
    # 2.5% of 601 is 15.
    assert Draws(shuffled).interval(0.95) == (15, 586)


def test_caution_widens_an_interval_but_is_no_shift():
    draws = Draws(np.ones((1, 1))).with_cautious(np.full((CAUTIOUS_DRAWS, 1), 9.0))

    doubled = draws + draws

    assert doubled.interval(0.9) == ([2], [18])
    assert doubled.upward_shift(np.array([2.0])) == [1]


def test_hidden_wear_out_stays_in_the_cautious_half_of_whatever_is_built_on_it():
    table = LifeTable.from_rows([(0, 1, 40), (1, 2, 20), (2, 4, 25), (4, None, 10_000)])
    weibull = fit(table)
    plain = weibull.model()
    wary = with_hidden_wear_out(plain, table, weibull)

    without, with_it = (
        Aged(Competing((Scaled(model, 2), plain)), 1).hazard_draws(np.array([20.0]))
        for model in (plain, wary)
    )

    assert with_it.as_fitted == approx(without.as_fitted)
    assert with_it.cautious.mean() > 2 * without.cautious.mean()


def test_a_model_of_ones_own_needs_only_its_cumulative_hazard():
    class Linear(LifeModel):
        def cumulative_hazard(self, ages):
            return ages / 10

    lower, upper = Competing((Linear(), Linear())).band(5)

    assert (lower[0], upper[0]) == approx((np.exp(-1), np.exp(-1)))
