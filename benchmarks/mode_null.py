"""Simulate the two-mode statistic under one mode, and print the table for `modes/null.py`."""

import numpy as np

from benchmarks.fleets import watch_fleet
from warranty.life.model import Parametric
from warranty.life.table import LifeTable
from warranty.modes.detect import mode_tests
from warranty.modes.null import TAIL_PROBABILITIES

FLEETS = 6000
UNITS = 200_000


def one_mode_table(classes: int, rng: np.random.Generator) -> LifeTable:
    """Draw a design: its shape, its failures, and how far past the warranty it is watched."""
    shape = np.exp(rng.uniform(np.log(0.6), np.log(3)))
    failures = np.exp(rng.uniform(np.log(3 * classes), np.log(5000)))
    cohorts = round(classes * rng.uniform(1, 1.6))
    truth = Parametric("weibull", shape, classes * (UNITS / 2 / failures) ** (1 / shape))
    return watch_fleet(truth, cohorts, UNITS // cohorts, classes - 0.5, rng)[0]


def main() -> None:
    rng = np.random.default_rng(2000)
    for classes in (6, 12, 24, 48, 100):
        tests = mode_tests([one_mode_table(classes, rng) for _ in range(FLEETS)])
        statistics = [test.statistic for test in tests if test]
        quantiles = np.quantile(statistics, 1 - np.array(TAIL_PROBABILITIES))
        print(f"    {classes}: {tuple(quantiles.round(2).tolist())},", flush=True)


if __name__ == "__main__":
    main()
