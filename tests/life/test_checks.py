import numpy as np
from lifelines import KaplanMeierFitter
from lifelines.statistics import multivariate_logrank_test
from pytest import approx
from scipy import optimize, stats

from benchmarks import studies
from benchmarks.fleets import watch_fleet
from tests.partial_runs import statistics
from tests.projects import analyse, as_csv, cases, lives, write_project
from warranty import (
    LifeTable,
    Parametric,
    actuarial_table,
    compare_groups,
    fit,
    goodness_of_fit,
    survival_curve,
)
from warranty.life.regroup import coarsened

CASES = cases("life_data")


def test_kaplan_meier_with_censoring():
    curve = survival_curve(lives(**CASES["window_regulator_km"]))
    assert curve.reliability == approx(CASES["window_km"]["R at each failure"])
    assert curve.standard_error == approx(CASES["window_km"]["Greenwood SE"])
    assert (curve.lower[2], curve.upper[2]) == approx((0.7212, 0.9666), abs=5e-5)


def test_kaplan_meier_on_a_complete_sample():
    curve = survival_curve(lives(**CASES["maker_F1"]))
    assert curve.reliability == approx(CASES["maker_km"]["R"], abs=1e-9)
    assert (curve.lower[1], curve.upper[1]) == approx((0.656023661, 0.974010828), abs=1e-5)
    assert np.isnan(curve.lower[-1])


def test_kaplan_meier_with_ties_and_counts_agrees_with_lifelines():
    rng = np.random.default_rng(1)
    age, failed, count = (
        rng.integers(1, 15, 60).astype(float),
        rng.random(60) < 0.5,
        rng.integers(1, 9, 60),
    )
    curve = survival_curve(LifeTable(age, np.where(failed, age, np.inf), count.astype(float)))
    reference = KaplanMeierFitter().fit(age, failed, weights=count)
    assert curve.reliability == approx(reference.predict(curve.age).to_numpy())
    assert curve.lower[:-1] == approx(
        reference.confidence_interval_.loc[curve.age[:-1]].iloc[:, 0].to_numpy()
    )


def test_turnbull_on_current_status_data_is_isotonic_regression():
    failed, units = np.array([1.0, 5, 3, 9, 12]), 40.0
    ages = np.arange(1.0, 6)
    curve = survival_curve(
        LifeTable(np.zeros(5), ages, failed) + LifeTable.running(ages, units - failed)
    )
    assert curve.estimator == "turnbull"
    assert 1 - curve.reliability == approx(optimize.isotonic_regression(failed / units).x, abs=1e-3)


def test_the_actuarial_table():
    case = CASES["actuarial"]
    edges = np.array(case["edges_h"], dtype=float)
    found = actuarial_table(
        LifeTable(edges[:-1], edges[1:], np.array(case["failures"], dtype=float)), edges
    )
    for ours, theirs in {
        "reliability": "R at start",
        "reliability_error": "SE of R",
        "hazard": "midpoint hazard",
        "hazard_error": "SE of hazard",
        "density": "density",
        "density_error": "SE of density",
    }.items():
        assert getattr(found, ours) == approx(case[theirs], abs=1e-8), ours


def test_a_withdrawal_counts_for_half_of_its_class():
    found = actuarial_table(
        LifeTable.from_rows([(3, 3, 2), (5, None, 10), (10, None, 8), (20, None, 80)]), [0, 10, 20]
    )
    assert found.at_risk == approx([95, 80])
    assert np.isnan(found.hazard_error[1])


def test_two_suppliers_through_the_pipeline(tmp_path):
    rows = [("part", t, t, name) for name in "AB" for t in CASES[f"supplier_{name}"]["failures"]]
    life = as_csv("component,age_from,age_to,Supplier", rows)
    results = analyse(
        write_project(tmp_path, '[analysis]\nunit = "cycle"\ncompare = ["supplier"]', life=life)
    )
    assert dict(results.tuples("select test, chi_square from marts.group_tests")) == approx(
        {"log-rank": 10.3493, "gehan-wilcoxon": 4.19068}, abs=1e-4
    )
    shape = stats.weibull_min.fit(CASES["supplier_B"]["failures"], floc=0)[0]
    assert results.value("select shape from marts.group_fits where value = 'B'") == approx(
        shape, rel=1e-4
    )


def test_three_groups_agree_with_lifelines():
    rng = np.random.default_rng(2)
    groups = [
        watch_fleet(Parametric("weibull", 1.5, scale), 6, 40, 24, rng)[0] for scale in (10, 12, 18)
    ]
    pooled, labels = (
        sum(groups[1:], groups[0]),
        np.repeat([0, 1, 2], [len(each.count) for each in groups]),
    )
    for found, weightings in zip(compare_groups(groups), (None, "wilcoxon"), strict=True):
        reference = multivariate_logrank_test(
            pooled.age, labels, pooled.failed, pooled.count, weightings=weightings
        )
        assert (found.chi_square, found.p_value) == approx(
            (reference.test_statistic, reference.p_value)
        )


def test_groups_of_millions_can_be_compared():
    rng = np.random.default_rng(3)
    groups = [
        watch_fleet(Parametric("weibull", 1.5, scale), 24, 10**6, 24, rng)[0]
        for scale in (300, 310)
    ]
    assert all(test.p_value < 1e-6 for test in compare_groups(groups))


def test_groups_by_a_column_of_production(tmp_path):
    production = "produced,units,design\n2024-01,1000,old\n2024-02,1000,new"
    claims = as_csv(
        "component,produced,failed,count",
        [("pump", "2024-01", f"2024-0{m}", 20) for m in (2, 3, 4)]
        + [("pump", "2024-02", f"2024-0{m}", 5) for m in (3, 4)],
    )
    results = statistics(
        write_project(
            tmp_path, '[analysis]\ncompare = ["design"]', production=production, claims=claims
        )
    )
    assert results.tuples("select value, units, failures from marts.group_fits order by value") == [
        ("new", 1000, 10),
        ("old", 1000, 60),
    ]
    assert results.value("select max(p_value) from marts.group_tests") < 0.001


def test_goodness_of_fit_keeps_its_level():
    assert all(0.015 <= rate <= 0.085 for rate in studies.goodness_rejections(300).values())


def test_goodness_of_fit_rejects_the_wrong_distribution():
    table, _ = watch_fleet(Parametric("lognormal", 0.6, 20), 24, 2000, 24, np.random.default_rng(4))
    wrong, right = (goodness_of_fit(table, fit(table, name)) for name in ("weibull", "lognormal"))
    assert (
        max(wrong.chi_square_p_value, wrong.ks_p_value)
        < 0.01
        < min(right.chi_square_p_value, right.ks_p_value)
    )
    assert right.observed.sum() == approx(table.failures) == approx(right.expected.sum(), rel=0.01)


def test_the_distance_of_a_complete_sample_is_kolmogorovs():
    sample = np.random.default_rng(5).lognormal(3, 0.8, 400)
    found = fit(lives(sample))
    expected = stats.kstest(sample, stats.weibull_min(found.shape, scale=found.scale).cdf).statistic
    assert goodness_of_fit(lives(sample), found).ks_distance == approx(expected, rel=0.2)


def test_a_better_distribution_is_flagged_and_auto_takes_it(tmp_path):
    table, _ = watch_fleet(Parametric("lognormal", 0.6, 20), 24, 200, 24, np.random.default_rng(6))
    rows = [
        (name, a, b if b < np.inf else None, n)
        for name in ("plain", "chosen")
        for a, b, n in zip(table.age_from, table.age_to, table.count, strict=True)
    ]
    settings = '[modes]\nalpha = 0\n[components.chosen]\ndistribution = "auto"'
    results = statistics(
        write_project(tmp_path, settings, life=as_csv("component,age_from,age_to,count", rows))
    )
    used = dict(
        results.tuples("select component, distribution from marts.distribution_fits where is_used")
    )
    assert used == {"plain": "weibull", "chosen": "lognormal"}
    assert results.tuples(
        "select component from marts.notices where topic = 'better_distribution'"
    ) == [("plain",)]


def test_coarsening_keeps_the_fit():
    ages = np.random.default_rng(7).weibull(1.8, 5000) * 100
    table = lives(ages[ages < 80], np.minimum(ages[ages >= 80], 80))
    coarse = coarsened(table)
    assert len(coarse.count) < 140
    assert (coarse.units, coarse.failures) == approx((table.units, table.failures))
    assert fit(coarse).shape == approx(fit(table).shape, rel=0.005)
