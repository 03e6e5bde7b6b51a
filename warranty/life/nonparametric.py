"""Reliability without a distribution: Kaplan-Meier, Turnbull and the actuarial table."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from warranty.life.optimise import Index
from warranty.life.regroup import failures_up_to
from warranty.life.table import Floats, LifeTable

# Turnbull's iteration stops once the curve moves by less than this share of its whole fall.
_TOLERANCE = 2e-6
_MOST_ITERATIONS = 3000
_CLASSES = 12


@dataclass(frozen=True)
class SurvivalCurve:
    """Reliability just after each age at which it steps down. Undefined values are NaN."""

    estimator: str  # kaplan-meier, or turnbull where failure intervals overlap.
    age: Floats
    at_risk: Floats
    failures: Floats
    reliability: Floats
    standard_error: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class ActuarialTable:
    """One entry for each class `(age_from, age_to]`. Undefined values are NaN."""

    age_from: Floats
    age_to: Floats
    at_risk: Floats  # Those at its start, and half of the late entries less withdrawals inside it.
    failures: Floats
    reliability: Floats  # At the start of the class.
    reliability_error: Floats
    hazard: Floats  # At its midpoint.
    hazard_error: Floats
    density: Floats
    density_error: Floats


def survival_curve(table: LifeTable, confidence: float = 0.95) -> SurvivalCurve:
    """Estimate reliability, with Greenwood's errors and log-log intervals.

    A failure in an interval counts at its end. Where intervals overlap, their failures are
    shared out by Turnbull's self-consistency; Greenwood's formula then fails, and gives NaN.

    Units that enter late are at risk from then on. Ages at which no unit was watched count as
    free of risk, so the curve is that of the units that came through them.
    """
    failed, count = table.failed, table.count[table.failed]
    start = np.where(
        table.age_from == table.age_to, np.nextafter(table.age_from, 0), table.age_from
    )
    ends = np.unique(table.age_to[failed])
    # Probability sits only on ends that directly follow some row's start.
    age = ends[np.diff(np.searchsorted(np.sort(start), ends), prepend=0) > 0]
    # Each failure may lie at the ages from number `first` up to, but not at, number `after`.
    first = np.searchsorted(age, start[failed], side="right")
    after = np.searchsorted(age, table.age_to[failed], side="right")
    reached = np.searchsorted(age, table.age_from[~failed], side="right")
    running = _from_the_end(np.bincount(reached, table.count[~failed], len(age) + 1))[1:]
    # Those at risk at each age, but for the failures at it and after it.
    others = running - table.not_yet_entered(age)

    overlapping = bool((after - first > 1).any())
    if overlapping:
        failures = _self_consistent(first, after, count, others)
    else:
        failures = np.bincount(first, count, len(age)).astype(float)
    at_risk = _at_risk(failures, others)
    with np.errstate(divide="ignore", invalid="ignore"):
        reliability = np.cumprod(1 - failures / at_risk)
        spread = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures))))
        spread = np.where(overlapping | (reliability <= 0), np.nan, spread)
        power = np.exp(ndtri((1 + confidence) / 2) * spread / -np.log(reliability))
    estimator = "turnbull" if overlapping else "kaplan-meier"
    bounds = reliability**power, reliability ** (1 / power)
    return SurvivalCurve(
        estimator, age, at_risk, failures, reliability, reliability * spread, *bounds
    )


def _from_the_end(counts: np.ndarray) -> Floats:
    return np.cumsum(counts[::-1], dtype=float)[::-1]


def _at_risk(failures: Floats, others: Floats) -> Floats:
    # Taking late entries off fractional counts can leave a rounding error too few.
    return np.maximum(others + _from_the_end(failures), failures)


def _self_consistent(first: Index, after: Index, count: Floats, others: Floats) -> Floats:
    """Share each interval's failures among the ages in it, until Kaplan-Meier agrees."""
    size = len(others) + 1
    mass = np.full(size - 1, 1 / size)
    for _ in range(_MOST_ITERATIONS):
        # Each interval gives each of its ages `count * mass / (its whole mass)` failures.
        mass_from = np.append(_from_the_end(mass), 0)
        weight = count / (mass_from[first] - mass_from[after])
        covering = np.cumsum(np.bincount(first, weight, size) - np.bincount(after, weight, size))
        failures = mass * covering[:-1]
        # Where all at risk fail, units that enter later still need some mass to share.
        hazard = np.minimum(failures / _at_risk(failures, others), 1 - 1e-9)
        previous, mass = mass, hazard * np.append(1, np.cumprod(1 - hazard)[:-1])
        if np.abs(np.cumsum(mass - previous)).max() < _TOLERANCE * mass_from[0]:
            break
    return failures


def class_edges(table: LifeTable, classes: int) -> Floats:
    """Return about equal classes of age, which end where failure intervals do."""
    edges = np.union1d([0], np.linspace(table.youngest_age, table.oldest_age, classes + 1))
    if table.count[table.age_from == table.age_to].sum() > table.failures / 2:
        return edges
    ages = table.distinct_ages
    return np.unique(ages[np.rint(np.interp(edges, ages, np.arange(len(ages)))).astype(int)])


def actuarial_table(table: LifeTable, edges: Floats | None = None) -> ActuarialTable:
    """Tabulate reliability, hazard and density in classes that start at age 0."""
    edges = class_edges(table, _CLASSES) if edges is None else np.asarray(edges, dtype=float)
    failed_by = failures_up_to(table, edges)
    running = table.where(~table.failed).merged()
    running_before = np.append(0, np.cumsum(running.count))
    gone = running_before[np.searchsorted(running.age_from, edges[:-1], side="right")]
    withdrawn = running_before[np.searchsorted(running.age_from, edges[1:], side="left")] - gone
    # The mean of those absent just after the class's start and just before its end.
    absent = (
        table.not_yet_entered(np.nextafter(edges[:-1], np.inf)) + table.not_yet_entered(edges[1:])
    ) / 2
    at_risk = table.units - failed_by[:-1] - gone - withdrawn / 2 - absent
    is_unwatched = (absent > 0) & (at_risk < 1e-9 * table.units)
    at_risk[is_unwatched] = 0
    failures, width = np.maximum(np.diff(failed_by), 0), np.diff(edges)
    with np.errstate(divide="ignore", invalid="ignore"):
        q = np.where(is_unwatched, np.nan, np.minimum(failures / at_risk, 1))
        p = 1 - q
        reliability = np.append(1, np.cumprod(np.where(is_unwatched, 1, p))[:-1])
        greenwood = np.append(0, np.cumsum(np.where(is_unwatched, 0, q / (at_risk * p)))[:-1])
        hazard, density = 2 * q / (width * (1 + p)), reliability * q / width
        return ActuarialTable(
            age_from=edges[:-1],
            age_to=edges[1:],
            at_risk=at_risk,
            failures=failures,
            reliability=reliability,
            reliability_error=reliability * np.sqrt(greenwood),
            hazard=hazard,
            hazard_error=hazard * np.sqrt((1 - (q / (1 + p)) ** 2) / failures),
            density=density,
            density_error=density * np.sqrt(greenwood + p / (at_risk * q)),
        )
