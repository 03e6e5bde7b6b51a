"""Falcetta's (2000) heuristic: divide one component's failures between two modes."""

from bisect import bisect_right
from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from warranty.life.batch import Batch
from warranty.life.model import Parametric
from warranty.life.optimise import Index, by_differences, maximise
from warranty.life.regroup import resolution
from warranty.life.table import Floats, LifeTable
from warranty.modes.joint import SHAPE_BOUNDS, JointFit

_DEFAULT_CLASSES = 8
_MAX_CLASSES = 1000
_LATE_MODE_KEEPS = 2


@dataclass(frozen=True)
class Split:
    """The two groups, and every value on the way to them."""

    split_at: float
    class_width: float
    # The classes of age up to the split: their ends, failures, failures to come, and hazard.
    class_to: Floats
    class_failures: Floats
    class_at_risk: Floats
    class_hazard: Floats
    failures_before: float  # n0
    rate: float  # lambda
    early_mode: Parametric  # G
    share_before: float  # G(t*)
    early_total: float  # n1
    simulated_ages: Floats  # The kept quantiles of G, each of which moves one failure.
    moved_ages: Floats
    moved_counts: Floats
    # In each group's table, the other group's failures are running units.
    early: LifeTable
    late: LifeTable


def mixing_age(table: LifeTable, joint: JointFit) -> float:
    """Return the last observed age at which the late mode's hazard overtakes the early one's.

    Where it never does, return the age below which the early mode's share of failures lies.
    """
    failures = table.where(table.failed)
    ages = np.geomspace(failures.age.min(), table.oldest_age, 400)
    for zoom in range(2):
        rise = joint.hazards(ages * (1 + 1e-6)) - joint.hazards(ages)
        lead = rise[1] - rise[0]
        crossings = np.flatnonzero((lead[:-1] <= 0) & (lead[1:] > 0))
        if not len(crossings):
            break
        ages = np.linspace(ages[crossings[-1]], ages[crossings[-1] + 1], 400)
        if zoom and ages[0] < failures.age.max():
            return float(ages.mean())
    order = np.argsort(failures.age)
    reached = np.searchsorted(np.cumsum(failures.count[order]), joint.early_failures - 1e-9)
    return float(failures.age[order][min(int(reached), len(order) - 1)])


def split_modes(
    table: LifeTable,
    split_at: float,
    class_width: float | None = None,
    early_mode: str = "exponential",
) -> Split | None:
    """Split the failures, or return None where none lies on one side of `split_at`."""
    failures = table.where(table.failed)
    ages, at = np.unique(failures.age, return_inverse=True)
    counts = np.bincount(at, failures.count)
    before = ages <= split_at * (1 + 1e-9)
    if before.all() or not before.any():
        return None
    n, n0 = counts.sum(), counts[before].sum()

    width = class_width or max(split_at / _DEFAULT_CLASSES, resolution(table))
    width = max(width, split_at / _MAX_CLASSES)
    classes = max(ceil(split_at / width - 1e-9), 1)
    in_class = np.clip(np.ceil(ages[before] / width - 1e-9).astype(int), 1, classes) - 1
    class_failures = np.bincount(in_class, counts[before], classes).astype(float)
    at_risk = np.cumsum(class_failures[::-1])[::-1]
    live = at_risk > 0
    hazard = class_failures[live] / (width * at_risk[live])
    rate = float(hazard.mean())

    mode = Parametric("weibull", 1.0, 1 / rate)
    if early_mode == "weibull":
        mode = _truncated_weibull(failures.where(before[at]), split_at)
    share_before = float(1 - mode.reliability(split_at)[0])
    n1 = max(min(floor(n0 / share_before + 0.5), n - _LATE_MODE_KEEPS), n0)

    simulated = _simulated_ages(mode, round(n), split_at, ages[-1], floor(n1 - n0 + 1e-9))
    moved = np.minimum(_nearest(simulated, ages, np.ceil(counts * ~before)), counts)
    early_share = np.where(before, 1, moved / counts)[at]
    return Split(
        split_at=split_at,
        class_width=width,
        class_to=(width * np.arange(1, classes + 1))[live],
        class_failures=class_failures[live],
        class_at_risk=at_risk[live],
        class_hazard=hazard,
        failures_before=float(n0),
        rate=rate,
        early_mode=mode,
        share_before=share_before,
        early_total=float(n1),
        simulated_ages=simulated,
        moved_ages=ages[moved > 0],
        moved_counts=moved[moved > 0],
        early=_group(table, early_share),
        late=_group(table, 1 - early_share),
    )


def _truncated_weibull(failures: LifeTable, split_at: float) -> Parametric:
    """Fit a Weibull to failures that were kept only because they came by `split_at`."""
    ends = np.minimum(failures.age_to, split_at)
    batch = Batch.of([LifeTable(np.minimum(failures.age_from, ends), ends, failures.count)])

    def log_likelihood(line: Floats, _: Index) -> Floats:
        hazard = np.exp(line[:, :1]) * (batch.ages / split_at) ** line[:, 1:]
        kept = -np.expm1(-np.exp(line[:, 0]))
        return batch.log_likelihood(hazard) - failures.failures * np.log(kept)

    lower, upper = (-5, SHAPE_BOUNDS[0]), (5, SHAPE_BOUNDS[1])
    best = maximise(by_differences(log_likelihood), np.ones((1, 2)), lower, upper, 1e-7)
    level, shape = best.parameters[0]
    return Parametric("weibull", float(shape), float(split_at * np.exp(-level / shape)))


def _simulated_ages(mode: Parametric, n: int, split_at: float, oldest: float, most: int) -> Floats:
    """Of the mode's quantiles at `(i - 0.5) / n` in `(split_at, oldest]`, keep evenly `most`."""
    first, last = np.floor(n * (1 - mode.reliability([split_at, oldest])) + 0.5).astype(int)
    candidates = last - first
    ranks = np.arange(candidates)
    if candidates > most:
        ranks = (2 * np.arange(most) + 1) * candidates // max(2 * most, 1)
    return mode.scale * (-np.log1p(-(first + ranks + 0.5) / n)) ** (1 / mode.shape)


def _nearest(simulated: Floats, ages: Floats, available: Floats) -> Floats:
    """Let each simulated age in turn take the nearest failure left, the younger on a tie.

    All the simulated ages that choose the same failure age are served in one step.
    """
    wanting, left = simulated.tolist(), available.astype(int).tolist()
    younger: list[int] = []
    older = np.flatnonzero(available)[::-1].tolist()
    served = 0
    while served < len(wanting) and (younger or older):
        while older and ages[older[-1]] < wanting[served]:
            younger.append(older.pop())
        if not older:
            side, until = younger, np.inf
        elif younger and wanting[served] <= (halfway := (ages[younger[-1]] + ages[older[-1]]) / 2):
            side, until = younger, halfway
        else:
            side, until = older, ages[older[-1]]
        taken = min(left[side[-1]], bisect_right(wanting, until) - served)
        left[side[-1]] -= taken
        served += taken
        if not left[side[-1]]:
            side.pop()
    return available - left


def _group(table: LifeTable, share: Floats) -> LifeTable:
    failures = table.where(table.failed)
    own = LifeTable(failures.age_from, failures.age_to, failures.count * share)
    others = LifeTable.running(failures.age, failures.count * (1 - share))
    return (own + others + table.where(~table.failed)).merged()
