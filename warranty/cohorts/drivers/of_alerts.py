"""What an alert's failures have in common, and which value of the units is likely behind it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from warranty.cohorts.alerts import CALENDAR, MIN_FAILURES, Alert
from warranty.cohorts.drivers.peers import Peers
from warranty.cohorts.drivers.search import Search, Value
from warranty.life.table import Floats
from warranty.study.attributes import MAX_VALUES, NO_VALUE, Attributed, AttributedFailures

# The chance, for one alert, that some value of some attribute stands out by luck.
_FALSE_NAMING = 0.02
_MIN_RATIO = 1.25
_QUARTERS = 4  # Of a period, which the failures' ages are counted in.


@dataclass(frozen=True)
class Driver:
    value: Value
    ratio: float  # Against the attribute's other values, in the alert's periods.


@dataclass(frozen=True, eq=False)
class Shares:
    """An entry for each value of one attribute."""

    failures: Floats
    share: Floats
    other_share: Floats  # Among the failures outside the alert, at the alert's ages.
    p_values: Floats
    is_significant: Floats


def is_within(alert: Alert, failures: AttributedFailures) -> Floats:
    period = failures.failed if alert.kind == CALENDAR else failures.built
    return (alert.first <= period) & (period <= alert.last)


def likely_driver(
    attributed: Attributed, peers: Peers, failures: AttributedFailures, alert: Alert
) -> Driver | None:
    """Return the value whose units fail most beyond their peers' rate, in the alert's periods.

    Peers were built in the same period, so a dealer who only sold a bad month does not stand out.
    """
    levels = {each: _level(attributed, each) for each in attributed.of_units}
    inside = failures.where(is_within(alert, failures))
    if not levels or not len(inside.failures):
        return None
    excess, ratio = {}, {}
    for attribute, tested in Search(peers, inside, levels).tested(_MIN_RATIO).items():
        contrast = tested.contrast
        for code in np.flatnonzero(tested.is_significant).tolist():
            excess[attribute, code] = contrast.observed[code] - contrast.expected[code]
            ratio[attribute, code] = float(contrast.finite_ratio[code])
    best = max(excess, key=excess.__getitem__, default=None)
    # A value that is always a little worse does not explain the alert.
    if best is None or excess[best] < alert.excess / 2:
        return None
    return Driver(best, ratio[best])


def shares_of(
    attributed: Attributed, attribute: int, failures: AttributedFailures, alert: Alert
) -> Shares | None:
    """Compare the alert's failures with the others, if both have values of this attribute."""
    values, codes = len(attributed.attributes[attribute].values), failures.codes[attribute]
    inside = is_within(alert, failures)
    has_value = codes != NO_VALUE
    if values > MAX_VALUES or not ((has_value & inside).any() and (has_value & ~inside).any()):
        return None
    _, age = np.unique(failures.age // _QUARTERS, return_inverse=True)
    own, others = (failures.failures * (has_value & side) for side in (inside, ~inside))
    # Each other failure counts as often as the alert has failures of its age, for each of theirs.
    weights = (np.bincount(age, own) / np.maximum(np.bincount(age, others), 1))[age]
    if not others @ weights:
        weights = np.ones(len(age))
    found = np.bincount(codes[has_value], own[has_value], values)
    elsewhere = np.bincount(codes[has_value], (others * weights)[has_value], values)
    other_share = elsewhere / elsewhere.sum()

    # Given a value's failures in all, those in the alert are about binomial.
    effective_others = (others @ weights) ** 2 / (others @ weights**2)
    chance = found.sum() / (found.sum() + effective_others)
    p_values = betainc(np.maximum(found, 1e-9), other_share * effective_others + 1, chance)
    share = found / found.sum()
    is_high = (found >= MIN_FAILURES) & (share >= _MIN_RATIO * other_share)
    is_significant = is_high & (p_values < _level(attributed, attribute))
    return Shares(found, share, other_share, p_values, is_significant)


def _level(attributed: Attributed, attribute: int) -> float:
    values = len(attributed.attributes[attribute].values)
    return _FALSE_NAMING / len(attributed.attributes) / max(values, 1)
