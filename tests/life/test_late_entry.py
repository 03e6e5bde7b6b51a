"""Units that came under watch late. lifelines is the reference."""

from dataclasses import replace

import numpy as np
import pytest
from lifelines import CoxPHFitter, KaplanMeierFitter, LogNormalFitter, WeibullFitter
from pandas import DataFrame
from pytest import approx
from scipy import optimize, stats

import warranty
from warranty import LifeTable, Parametric, fit
from warranty.life.goodness import hazard_endured
from warranty.life.regroup import coarsened
from warranty.modes.detect import mode_tests
from warranty.modes.falcetta import split_modes


def late_sample(seed=1, units=600):
    """Simulated: Weibull lives of shape 2 and scale 100, watched for 50 from ages up to 90."""
    rng = np.random.default_rng(seed)
    life, entry = 100 * rng.weibull(2, units), rng.uniform(-10, 90, units).clip(0)
    life, entry = life[life > entry], entry[life > entry]
    age, failed = np.minimum(life, entry + 50), life < entry + 50
    return LifeTable(age, np.where(failed, age, np.inf), np.ones(len(age)), entry)


def test_rows_keep_their_entry():
    table = LifeTable.from_rows([(5, None, 2, 1), (5, None, 3), (0, 4, 1, 2), (5, None, 1, 1)])

    merged = (table + table.where(table.failed)).merged()

    assert merged.age_from.tolist() == [2, 5, 5]
    assert merged.entry.tolist() == [2, 0, 1]
    assert merged.count.tolist() == [2, 3, 3]


@pytest.mark.parametrize("row", [(5, None, 1, 6), (5, 5, 1, 6), (2, 5, 1, 5), (5, 6, 1, -1)])
def test_an_entry_after_the_last_sighting_is_refused(row):
    with pytest.raises(ValueError, match="Row 2: needs an entry"):
        LifeTable.from_rows([(1, 2, 1), row])


def test_weibull_and_lognormal_match_lifelines():
    table = late_sample()
    weibull = WeibullFitter().fit(table.age, table.failed, entry=table.entry)
    lognormal = LogNormalFitter().fit(table.age, table.failed, entry=table.entry)

    ours = fit(table)
    assert (ours.shape, ours.scale) == approx((weibull.rho_, weibull.lambda_), rel=1e-4)
    assert ours.log_likelihood == approx(weibull.log_likelihood_, abs=1e-4)
    ours = fit(table, "lognormal")
    assert ours.shape == approx(lognormal.sigma_, rel=1e-4)
    assert ours.log_likelihood == approx(lognormal.log_likelihood_, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("exponential", lambda shape, scale: stats.expon(scale=scale)),
        ("normal", lambda shape, scale: stats.norm(scale, shape)),
        ("gamma", lambda shape, scale: stats.gamma(shape, scale=scale)),
    ],
)
def test_the_other_distributions_reach_scipys_maximum(name, family):
    table = late_sample()

    def loss(logs):
        life = family(*np.exp(logs))
        left = np.where(table.failed, life.logpdf(table.age), life.logsf(table.age))
        return life.logsf(table.entry[table.entry > 0]).sum() - left.sum()

    best = optimize.minimize(loss, np.log([20, 50]), method="Nelder-Mead")

    assert fit(table, name).log_likelihood == approx(-best.fun, abs=1e-3)


def test_the_shapes_interval_matches_lifelines():
    table = late_sample(units=4000)
    theirs = WeibullFitter().fit(table.age, table.failed, entry=table.entry).summary.loc["rho_"]

    bounds = theirs["coef lower 95%"], theirs["coef upper 95%"]
    assert warranty.shape_interval(table) == approx(bounds, rel=0.003)


@pytest.mark.parametrize("rounded", [np.asarray, np.ceil])
def test_kaplan_meier_matches_lifelines(rounded):
    table = late_sample()
    ages = map(rounded, (table.age_from, table.age_to, table.entry))
    table = LifeTable(next(ages), next(ages), table.count, next(ages))
    table = table.where(table.entry < table.age)
    theirs = KaplanMeierFitter().fit(table.age, table.failed, entry=table.entry)

    curve = warranty.survival_curve(table)

    assert curve.reliability == approx(theirs.predict(curve.age).to_numpy())
    assert curve.lower == approx(theirs.confidence_interval_.loc[curve.age].iloc[:, 0].to_numpy())


def test_turnbull_by_hand():
    # With hazards a and b in (0, 1] and (1, 2], the likelihood is
    # a (1 - (1-a)(1-b))^2 ((1-a)(1-b))^5 b^3 (1-b)^7; its maximum is found here by search.
    rows = [(0, 1, 1), (0, 2, 2), (2, None, 5), (1, 2, 3, 1), (2, None, 7, 1)]
    a, b = np.meshgrid(*[np.linspace(0.001, 0.5, 500)] * 2)
    working = (1 - a) * (1 - b)
    best = np.argmax(a * (1 - working) ** 2 * working**5 * b**3 * (1 - b) ** 7)

    curve = warranty.survival_curve(LifeTable.from_rows(rows))

    assert curve.estimator == "turnbull"
    assert curve.reliability == approx([1 - a.flat[best], working.flat[best]], abs=1e-3)


def test_the_actuarial_table_by_hand():
    # Nobody is watched up to 2. Then 100 units, and 40 more from the middle of (4, 6].
    rows = [(2, 4, 10, 2), (4, 6, 11, 2), (6, None, 79, 2), (6, None, 40, 5)]

    classes = warranty.actuarial_table(LifeTable.from_rows(rows), [0, 2, 4, 6])

    assert classes.at_risk == approx([0, 100, 110])
    assert classes.reliability == approx([1, 1, 0.9])
    assert np.isnan(classes.hazard[0])


def test_the_log_rank_test_is_coxs_score_test():
    # Between like groups, the score test and the likelihood ratio nearly agree.
    one, other = late_sample(1), late_sample(2)
    other = other.where(other.entry > 30)
    both = one + other
    group = np.arange(len(both.count)) >= len(one.count)
    frame = DataFrame({"age": both.age, "failed": both.failed, "entry": both.entry, "x": group})
    cox = CoxPHFitter().fit(frame, "age", "failed", entry_col="entry")

    log_rank, _ = warranty.compare_groups([one, other])

    assert log_rank.chi_square == approx(cox.log_likelihood_ratio_test().test_statistic, rel=0.02)


def test_rank_regression_declines():
    with pytest.raises(ValueError, match="watched from age 0"):
        warranty.rank_regression(late_sample())


def test_only_the_hazard_under_watch_is_endured():
    table = LifeTable.from_rows([(30, None, 1, 10)])
    assert hazard_endured(table, Parametric("weibull", 2, 100)) == approx([0.3**2 - 0.1**2])


def test_coarse_classes_keep_the_fit():
    table = late_sample(units=5000)
    table = table.where(table.entry > 20)

    coarse = coarsened(table)

    assert len(coarse.count) < 200
    assert coarse.time_at_risk == approx(table.time_at_risk, rel=0.002)
    assert fit(coarse).shape == approx(fit(table).shape, rel=0.01)


def test_late_entry_is_neither_a_poor_fit_nor_a_second_mode():
    tables = [late_sample(seed) for seed in range(60)]

    goodness = [warranty.goodness_of_fit(table, fit(table)) for table in tables]

    # 3 of 60 are expected; 8 or more would have a chance of 1%.
    assert sum(each.chi_square_p_value < 0.05 for each in goodness) < 8
    assert sum(each.ks_p_value < 0.05 for each in goodness) < 8
    assert sum(test.finds_two_modes(0.05) for test in mode_tests(tables)) < 8


@pytest.mark.parametrize("early_mode", ["exponential", "weibull"])
def test_the_heuristic_finds_the_early_mode_that_a_full_watch_finds(early_mode):
    rng = np.random.default_rng(0)
    is_weak = rng.random(40_000) < 0.3
    life = np.where(is_weak, rng.exponential(4, len(is_weak)), 60 * rng.weibull(5, len(is_weak)))
    age = np.minimum(life, 50)
    full = LifeTable(age, np.where(life < 50, age, np.inf), np.ones(len(age)))
    entry = rng.uniform(-2, 12, len(age)).clip(0)
    late = replace(full, entry=entry).where(life > entry)

    expected, found = (split_modes(table, 14, None, early_mode) for table in (full, late))

    assert found.early_mode.scale == approx(expected.early_mode.scale, rel=0.06)
    assert found.early.failures == approx((is_weak & (life > entry)).sum(), rel=0.06)
    assert found.early.time_at_risk == approx(late.time_at_risk)


def test_an_edited_table_is_fitted_afresh():
    table = LifeTable.from_rows([(1, 1, 1), (2, 2, 1), (7, None, 1)])
    assert fit(table, "exponential").scale == approx(10 / 2)

    table.count[2] = 11
    table.age_to[0] = np.inf

    assert (table.failures, table.units) == (1, 13)
    assert fit(table, "exponential").scale == approx(80 / 1)
