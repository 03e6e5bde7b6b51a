"""Whatever a life table holds, its product gets sane numbers and no exception."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.fleets import analysed
from warranty import LifeTable
from warranty.runner.analyse import RESULTS

DISTRIBUTIONS = ["weibull", "exponential", "lognormal", "normal", "gamma", "weibull3", "auto"]


def odd_table(rng):
    rows, unit = int(rng.choice([1, 2, 3, 6, 15, 40, 300])), 10.0 ** rng.integers(-2, 5)
    start = rng.weibull(rng.choice([0.3, 1, 3, 30]), rows) + rng.choice([0, 0, 5])
    start = np.ceil(start * 4) if rng.random() < 0.5 else start
    kind = rng.choice(4, rows, p=rng.dirichlet(np.full(4, 0.5)))
    end = np.select([kind == 0, kind == 1, kind == 2], [start, start + 1, start], np.inf)
    count = np.ceil(rng.lognormal(0, rng.choice([0.01, 1, 3]), rows))
    count *= np.where(kind == 3, 10.0 ** rng.integers(0, 7), 1)
    return LifeTable(unit * np.where(kind == 2, 0, start), unit * end, count).merged()


def entering_late(table, rng):
    shares = rng.choice([0, 0.3, 0.9, 1], len(table.count), p=rng.dirichlet(np.full(4, 0.5)))
    return replace(table, entry=table.age_from * shares)


@pytest.mark.parametrize("seed", range(56))
def test_odd_tables(seed):
    rng = np.random.default_rng(seed)
    tables = [odd_table(rng) for _ in range(4)]
    if seed >= 40:
        tables = [entering_late(table, rng) for table in tables]
    analysis = {
        "warranty": (warranty := tables[0].oldest_age * rng.choice([0.5, 1, 4])),
        "distribution": rng.choice(DISTRIBUTIONS) if seed % 2 else "weibull",
        "rollup": rng.choice(["joint", "joint", "split", "early-mode", "normalised-sum"]),
        "estimator": "rank-regression" if seed % 7 == 0 else "likelihood",
    }
    marts = analysed(tables, warranty, RESULTS, analysis=analysis, forecast={"step": warranty / 9})

    for curves in (marts["component_reliability"], marts["system_reliability"]):
        values = np.array([curves[name] for name in ("lower", "reliability", "upper")])
        assert (np.diff(values, axis=0, prepend=0, append=1) >= -1e-12).all()
    assert (np.diff(marts["system_reliability"]["reliability"]) <= 1e-12).all()
    forecast = marts["forecast"]
    assert (forecast["expected"] >= -1e-6).all()
    assert (forecast["cumulative_upper"] <= sum(table.units for table in tables) + 4).all()
    shapes = marts["component_fits"].get("shape", [])
    assert all(shape is None or 0 < shape < 1e4 for shape in shapes)
