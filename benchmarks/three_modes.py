"""How often a third failure mode is found, on simulated fleets of known truth."""

from functools import partial

import numpy as np
from scipy.special import ndtri

from benchmarks.fleets import watch_fleet
from warranty.life.model import Competing, Parametric
from warranty.modes.detect import mode_tests, third_mode_tests
from warranty.simulation.truth import KINDS, Truth, draw_truth

UNITS = 10_000
_PROBE = 0.01


def bathtub(failing, warranty, rng):
    """Draw a life with a weak sub-population, random failures and wear-out."""
    weak, random = rng.uniform(0.2, 0.4, 2) * failing
    early = weak, rng.uniform(1.5, 3), rng.uniform(2, 4)
    shape = rng.uniform(3.5, 5)
    scale = warranty * (failing - weak - random) ** (-1 / shape)
    at_random = Parametric("exponential", 1, warranty / random)
    return Competing((Truth("weak sub-population", shape, scale, *early), at_random))


def weak_and_random(failing, warranty, rng):
    weak = rng.uniform(0.2, 0.6) * failing
    early = weak, rng.uniform(1.5, 3), rng.uniform(2, 4)
    return Truth("weak sub-population", 1.0, warranty / (failing - weak), *early)


def lognormal_wear_out(failing, warranty, rng):
    """Draw two modes that the joint model cannot follow exactly: its late one is no Weibull."""
    sigma, early_shape = rng.uniform(0.4, 0.8), rng.uniform(0.5, 0.8)
    median = warranty * np.exp(-sigma * ndtri(0.65 * failing))
    early = Parametric("weibull", early_shape, warranty * (0.35 * failing) ** (-1 / early_shape))
    return Competing((early, Parametric("lognormal", sigma, median)))


FEWER_MODES = {
    **{kind: partial(draw_truth, kind) for kind in KINDS},
    "weak and random": weak_and_random,
    "early plus lognormal wear-out": lognormal_wear_out,
}


def fleet_tables(count, draw_life, failures, cohorts, warranty, seed=1):
    """Return the life tables of fleets whose failures are about log-even over this range."""
    rng, tables = np.random.default_rng(seed), []
    ages = np.minimum(np.arange(cohorts) + 0.5, warranty)
    for wanted in np.exp(rng.uniform(*np.log(failures), count)):
        state = rng.integers(2**32)
        probe = draw_life(_PROBE, warranty, np.random.default_rng(state))
        seen = UNITS * (1 - probe.reliability(ages)).sum()
        life = draw_life(_PROBE * wanted / seen, warranty, np.random.default_rng(state))
        tables.append(watch_fleet(life, cohorts, UNITS, warranty, rng)[0])
    return tables


def three_mode_rate(tables):
    """The share of components called three-mode at alpha 0.05."""
    pairs = zip(tables, mode_tests(tables), strict=True)
    suspects = [table for table, test in pairs if test and test.rejects_fewer_modes(0.05)]
    tests = third_mode_tests(suspects)
    return sum(bool(test and test.finds_every_mode(0.05)) for test in tests) / len(tables)


def study(count=1000):
    """Return the share called three-mode, by life, failures, cohorts and warranty."""
    designs = [
        ("three modes", bathtub, (failures, failures), cohorts, warranty)
        for failures, cohorts, warranty in (
            (3000, 60, 36),
            (3000, 36, 24),
            (3000, 14, 12),
            (9000, 36, 24),
            (1000, 36, 24),
        )
    ]
    designs += [
        (name, draw_life, failures, 36, 24)
        for name, draw_life in FEWER_MODES.items()
        for failures in ((200, 3000), (3000, 30_000))
    ]
    return {
        (name, *design): three_mode_rate(fleet_tables(count, draw_life, *design))
        for name, draw_life, *design in designs
    }
