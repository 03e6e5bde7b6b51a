"""Simulate each mode test's statistic where there is no further mode, for `modes/null.py`.

Name the tables to print, or none for all.
"""

import sys

import numpy as np

from benchmarks.fleets import watch_fleet
from warranty.life.model import Parametric
from warranty.life.table import LifeTable
from warranty.modes.detect import mode_tests, third_mode_tests
from warranty.modes.null import TAIL_PROBABILITIES
from warranty.simulation.truth import Truth

UNITS = 200_000


def log_uniform(least: float, most: float, rng: np.random.Generator) -> float:
    return np.exp(rng.uniform(np.log(least), np.log(most)))


def watched(truth, classes: int, rng: np.random.Generator) -> LifeTable:
    """Draw how far past the warranty the fleet is watched."""
    cohorts = round(classes * rng.uniform(1, 1.6))
    return watch_fleet(truth, cohorts, UNITS // cohorts, classes - 0.5, rng)[0]


def one_mode_table(classes: int, rng: np.random.Generator) -> LifeTable:
    shape, failures = log_uniform(0.6, 3, rng), log_uniform(3 * classes, 5000, rng)
    truth = Parametric("weibull", shape, classes * (UNITS / 2 / failures) ** (1 / shape))
    return watched(truth, classes, rng)


def weak_table(classes: int, rng: np.random.Generator) -> LifeTable:
    """A weak sub-population, beside anything from random failures to steep wear-out."""
    failing, early_share = log_uniform(200, 10_000, rng) / UNITS, rng.uniform(0.15, 0.7)
    shape = log_uniform(1, 5, rng)
    scale = classes * (2 * (1 - early_share) * failing) ** (-1 / shape)
    early = early_share * failing, rng.uniform(1.2, 3.5), classes * rng.uniform(0.08, 0.3)
    return watched(Truth("weak", shape, scale, *early), classes, rng)


def competing_table(classes: int, rng: np.random.Generator) -> LifeTable:
    """Early or random failures, and wear-out."""
    failing, early_share = 2 * log_uniform(200, 10_000, rng) / UNITS, rng.uniform(0.15, 0.7)
    shape, early_shape = rng.uniform(2.5, 6), rng.uniform(0.4, 1.1)
    scale = classes * ((1 - early_share) * failing) ** (-1 / shape)
    early_scale = classes * (early_share * failing) ** (-1 / early_shape)
    return watched(Truth("competing", shape, scale, 1.0, early_shape, early_scale), classes, rng)


# For each table: its fleets' lives, its test, its numbers of classes, and the fleets at each.
DESIGNS = {
    "one Weibull": (one_mode_table, mode_tests, (6, 12, 24, 48, 100), 6000),
    "weak and another": (weak_table, third_mode_tests, (8, 12, 24, 48, 100), 2000),
    "two competing": (competing_table, third_mode_tests, (8, 12, 24, 48, 100), 2000),
}


def main() -> None:
    for null in sys.argv[1:] or DESIGNS:
        table_of, test_all, numbers_of_classes, fleets = DESIGNS[null]
        rng = np.random.default_rng(2000)
        print(f'    "{null}": {{')
        for classes in numbers_of_classes:
            tests = test_all([table_of(classes, rng) for _ in range(fleets)])
            statistics = [test.statistic for test in tests if test and test.null == null]
            quantiles = np.quantile(statistics, 1 - np.array(TAIL_PROBABILITIES))
            print(f"        {classes}: {tuple(quantiles.round(2).tolist())},", flush=True)
        print("    },")


if __name__ == "__main__":
    main()
