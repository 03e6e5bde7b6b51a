"""Simulation studies of known truth: coverage, error rates and power.

Each takes its size, so the tests run the same studies smaller.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import warranty
from benchmarks import causes, system_bounds, three_modes, untidy
from benchmarks.fleets import analysed, watch_fleet
from benchmarks.simulated import cut_fleet
from warranty.cohorts.alerts import Comparison, Threshold
from warranty.exposure.at_risk import AtRisk
from warranty.forecast.marts.forecast import add_forecast
from warranty.life.fit import fit_all
from warranty.life.goodness import goodness_of_fit
from warranty.modes.detect import mode_tests
from warranty.simulation.project import Simulation, simulate
from warranty.simulation.truth import KINDS, draw_truth
from warranty.simulation.untidy import UNTIDY
from warranty.systems.marts.rollup import add_rollup
from warranty.warehouse.connection import connect, fetch_rows

UNITS = 10_000
MIXED = "mixed"  # The three kinds in turn.


def fleets(count, kind, cohorts, warranty, failures, seed, ahead=0):
    """Return truths, life tables and later claims, with failures in a range drawn log-evenly."""
    rng, found = np.random.default_rng(seed), []
    while len(found) < count:
        wanted = np.exp(rng.uniform(*np.log(failures)))
        state = rng.integers(2**32)
        own = KINDS[len(found) % len(KINDS)] if kind == MIXED else kind
        probe = draw_truth(own, 0.01, warranty, np.random.default_rng(state))
        seen = UNITS * (1 - probe.reliability(np.minimum(np.arange(cohorts) + 0.5, warranty))).sum()
        truth = draw_truth(
            own, min(0.01 * wanted / seen, 0.6), warranty, np.random.default_rng(state)
        )
        table, coming = watch_fleet(truth, cohorts, UNITS, warranty, rng, ahead)
        if table.failures >= int(failures[0]):
            found.append((truth, table, coming))
    return zip(*found, strict=True)


def share_inside(lower, truth, upper):
    return float(np.mean((lower <= truth) & (truth <= upper)))


def fit_coverage(count, kind=KINDS[0], failures=(10, 3000)):
    """How often 95% intervals hold the truth, on fleets watched past a 24-month warranty."""
    truths, tables, _ = fleets(count, kind, 36, 24, failures, seed=1)
    marts = analysed(tables, 24, [add_rollup])
    fits, curves = marts["component_fits"], marts["component_reliability"]
    end = curves["age"] == 24
    reliability = np.array([truth.reliability(24)[0] for truth in truths])
    found = {"reliability": share_inside(curves["lower"][end], reliability, curves["upper"][end])}
    if kind == KINDS[0]:
        shapes = np.array([truth.shape for truth in truths])
        found["shape"] = share_inside(fits["shape_lower"], shapes, fits["shape_upper"])
    return found


def two_mode_rate(count, kind, failures, cohorts=36, warranty=24):
    """The share of components called two-mode at alpha 0.05."""
    _, tables, _ = fleets(count, kind, cohorts, warranty, failures, seed=2)
    return float(
        np.mean([bool(test and test.finds_two_modes(0.05)) for test in mode_tests(tables)])
    )


def young_fleet_overstatement(count, kind):
    """Estimated over true failures at a 36-month warranty's end, from 12 months of data."""
    truths, tables, _ = fleets(count, kind, 12, 36, (100, 3000), seed=3)
    curves = analysed(tables, 36, [add_rollup])["component_reliability"]
    ratios = (1 - curves["reliability"][curves["age"] == 36]) / [
        1 - t.reliability(36)[0] for t in truths
    ]
    return {
        "least": ratios.min(),
        "median": np.median(ratios),
        "most": ratios.max(),
        "over 5": np.mean(ratios > 5),
    }


def system_coverage(count, failures, together=50):
    """How often a series system's 95% interval holds the truth, at 6 and at 24 months."""
    truths, tables, _ = fleets(count, KINDS[0], 36, 24, failures, seed=9)
    holds = []
    for first in range(0, count, together):
        some = slice(first, first + together)
        curve = analysed(tables[some], 24, [add_rollup], str(first))["system_reliability"]
        at = np.isin(curve["age"], (6, 24))
        truth = np.prod([each.reliability([6, 24]) for each in truths[some]], axis=0)
        holds.append((curve["lower"][at] <= truth) & (truth <= curve["upper"][at]))
    return np.mean(holds, axis=0)


def forecast_coverage(count, kind=KINDS[0], cohorts=24, failures=(30, 3000), together=5):
    """How often 95% prediction intervals hold the real count, under a 36-month warranty."""
    _, tables, coming = fleets(count, kind, cohorts, 36, failures, seed=4, ahead=24)
    forecasts = []
    for first in range(0, count, together):
        some = slice(first, first + together)
        rows = analysed(tables[some], 36, [add_forecast], str(first), forecast={"periods": 24})
        actual = np.cumsum([*coming[some], np.sum(coming[some], axis=0)], axis=1)
        columns = (rows["forecast"][f"cumulative{end}"] for end in ("", "_lower", "_upper"))
        forecasts.append([actual, *(column.reshape(actual.shape) for column in columns)])
    actual, expected, lower, upper = np.swapaxes(forecasts, 0, 1)[..., [0, 11, 23]]
    holds = (lower <= actual) & (actual <= upper)
    return {
        "component": holds[:, :-1].mean(axis=(0, 1)),
        "product": holds[:, -1].mean(axis=0),
        "expected over real": expected[:, -1, -1].sum() / actual[:, -1, -1].sum(),
        "upper over expected": np.median(upper[:, -1, -1] / expected[:, -1, -1]),
    }


def goodness_rejections(count):
    """How often each test rejects a true Weibull at 5%."""
    _, tables, _ = fleets(count, KINDS[0], 36, 24, (50, 5000), seed=5)
    rng = np.random.default_rng(5)
    found = [goodness_of_fit(t, fit, rng) for t, fit in zip(tables, fit_all(tables), strict=True)]
    return {
        "chi-square": np.mean([each.chi_square_p_value < 0.05 for each in found]),
        "ks": np.mean([each.ks_p_value < 0.05 for each in found]),
    }


def through_the_pipeline(plan, query, as_of=None):
    """Simulate a project, run it, and query it beside its `truth` and all its `claims`."""
    with TemporaryDirectory() as folder:
        project = Path(folder) / "fleet"
        simulate(project, plan)
        with connect(warranty.run(project, as_of=as_of).warehouse, read_only=True) as connection:
            for name in ("truth", "claims"):
                connection.execute(f"create temp view {name} as from '{project / name}.csv'")
            return fetch_rows(connection, query)


def exposure_errors(products, months=30, sales_lag=4.0, **more):
    """Relative errors with a sales lag and a 1.2-month delay, and some 8,000 claims a product."""
    plan = Simulation(
        products=products,
        components=1,
        months=months,
        units=round(9e8 / months**3),
        failing=0.03,
        two_mode_share=0,
        sales_lag=sales_lag,
        reporting_delay=1.2,
        seed=6,
        **more,
    )
    rows = through_the_pipeline(
        plan,
        """select failures, fixed.shape / truth.shape - 1 as shape,
            failing / failing_in_warranty - 1 as failing,
            uncorrected_failing / failing_in_warranty - 1 as uncorrected
        from marts.exposure_corrections as fixed
        join truth using (product, component) join marts.component_fits using (product,
            component)""",
    )
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def corrected_forecast_coverage(products):
    """Coverage of product totals when lag and delay were estimated too, 1 and 12 months ahead."""
    plan = Simulation(
        products=products,
        components=3,
        months=24,
        watched=12,
        two_mode_share=0,
        sales_lag=4,
        reporting_delay=1.2,
        seed=7,
    )
    rows = through_the_pipeline(
        plan,
        """select periods_ahead, avg((actual between cumulative_lower
            and cumulative_upper)::int) as held
        from (
            select *, (
                select count(*) from claims where claims.product = forecast.product
                    and reported between '2023-01' and strftime(period, '%Y-%m')) as actual
            from marts.forecast where component is null and periods_ahead in (1, 12))
        group by all order by all""",
        as_of="2022-12-31",
    )
    return [row["held"] for row in rows]


def alert_study(
    runs, components=110, months=24, units=10_000, monthly_rate=2e-4, bad=10, nightly=False
):
    """Power against build months at four times the rate, and false alerts in a run.

    With `nightly`, false alerts are the distinct ones over a look after every month from the 7th.
    """
    rng, found, false = np.random.default_rng(8), 0, []
    built, age = np.indices((months, months))
    for _ in range(runs):
        bad_month = np.append(rng.integers(months, size=bad), np.full(components - bad, -1))
        counts = [
            rng.poisson(units * monthly_rate * np.where(built == m, 4, 1) * np.where(age, 1, 0.5))
            for m in bad_month
        ]
        raised = set()
        for last in range(6 if nightly else months - 1, months):
            cohorts, seen = np.arange(last + 1), (built + age <= last)[: last + 1, : last + 1]
            at_risk = AtRisk(cohorts, cohorts, np.full(seen.shape, float(units)), seen)
            comparison = Comparison(at_risk, last)
            threshold = Threshold(0.25 / (2 * (last + 1) * components), 1.25)
            raised |= {
                (number, alert.kind, alert.first)
                for number, failures in enumerate(counts)
                for alert in comparison.alerts(failures[: last + 1, : last + 1] * seen, threshold)
            }
        true = {(number, "cohort", month) for number, month in enumerate(bad_month[:bad])}
        found += len(raised & true)
        false.append(len(raised - true))
    return {
        "found": found / (runs * bad),
        "false a run": np.mean(false),
        "most false": max(false),
        "runs with over 2": np.mean(np.greater(false, 2)),
    }


def _spread(errors):
    return {
        name: (np.median(v), np.quantile(np.abs(v), 0.9), np.abs(v).max())
        for name, v in errors.items()
    }


STUDIES = {
    "untidy": lambda: {kind: untidy.measured(cut_fleet(untidy=kind, seed=20)) for kind in UNTIDY},
    "effects": lambda: {
        "tidy, over pooled": untidy.against_pooled(cut_fleet(seed=20)),
        "shared season": untidy.shared_totals("season", 100),
        "shared shocks": untidy.shared_totals("shocks", 100),
        "shared mix": untidy.shared_totals("mix", 100),
        "rising costs": untidy.rising_costs(40),
        "two modes found": untidy.two_modes_found(20),
        "like": untidy.young_successors(40, seed=20),
        "unlike": untidy.young_successors(20, seed=20, is_alike=False),
    },
    "causes": lambda: {
        "drivers": causes.drivers_named(60),
        "alerts": causes.alerts_with_a_false_driver(40),
        "roll-forward": causes.changes_of_estimate(40),
        "roll-forward with waits": causes.changes_of_estimate(20, sales_lag=3, reporting_delay=1),
    },
    "fits": lambda: {
        kind: fit_coverage(1000, kind, (10, 3000) if kind == KINDS[0] else (200, 3000))
        for kind in KINDS
    },
    "false-modes": lambda: {
        design: two_mode_rate(1000, KINDS[0], *design)
        for design in (
            ((20, 200), 36, 24),
            ((200, 3000), 36, 24),
            ((10_000, 50_000), 36, 24),
            ((50, 3000), 12, 36),
            ((50, 300), 77, 156),
        )
    },
    "found-modes": lambda: {
        (k, n): two_mode_rate(500, k, n) for k in KINDS[1:] for n in ((200, 300), (200, 3000))
    },
    "three-modes": three_modes.study,
    "few-failures": system_bounds.study,
    "young": lambda: {kind: young_fleet_overstatement(1000, kind) for kind in KINDS},
    "forecast": lambda: {
        (kind, cohorts, failures): forecast_coverage(1000, kind, cohorts, failures)
        for kind, cohorts, failures in (
            (KINDS[0], 24, (30, 3000)),
            (KINDS[0], 12, (30, 3000)),
            (KINDS[1], 24, (200, 3000)),
            (KINDS[1], 12, (200, 3000)),
            (KINDS[2], 36, (200, 3000)),
            (KINDS[2], 24, (1000, 3000)),
            (KINDS[2], 24, (200, 1000)),
            (KINDS[2], 18, (200, 3000)),
            (KINDS[2], 12, (200, 3000)),
            (MIXED, 24, (30, 3000)),
            (MIXED, 18, (30, 3000)),
            (MIXED, 12, (30, 3000)),
        )
    },
    "large-products": lambda: {
        (cohorts, failures): forecast_coverage(10_000, KINDS[0], cohorts, failures, together=50)
        for cohorts, failures in ((36, (5, 30)), (24, (0.3, 300)), (12, (30, 3000)))
    },
    "systems": lambda: {
        failures: system_coverage(10_000, failures) for failures in ((5, 30), (0.3, 300))
    },
    "goodness": lambda: goodness_rejections(1000),
    "exposure": lambda: {
        "30 months": _spread(exposure_errors(60)),
        "daily": _spread(exposure_errors(10, daily=True)),
        "coverage": corrected_forecast_coverage(200),
    },
    "alerts": lambda: {
        "2 claims a month": alert_study(1000),
        "0.5 claims a month": alert_study(1000, monthly_rate=5e-5),
        "monthly looks": alert_study(20, nightly=True),
    },
}


def _rounded(value):
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    return np.round(value, 3).tolist()


if __name__ == "__main__":
    for name in sys.argv[1:] or STUDIES:
        for case, result in STUDIES[name]().items():
            print(f"{name}: {case}: {_rounded(result)}", flush=True)
