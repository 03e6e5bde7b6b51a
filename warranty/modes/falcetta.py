"""Falcetta's (2000) heuristic: divide one component's failures between two modes, or three."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, floor

import numpy as np
from scipy.optimize import brentq, minimize

from warranty.life.model import Parametric
from warranty.life.nonparametric import survival_curve
from warranty.life.packed import PackedTables
from warranty.life.regroup import resolution
from warranty.life.table import Floats, LifeTable
from warranty.modes.joint import SHAPE_BOUNDS, JointFit

_DEFAULT_CLASSES = 8
_MAX_CLASSES = 1000
_LATE_MODE_KEEPS = 2
_SEARCHED_AGES = 400
_TINY = 1e-12
# Of the log of the truncated Weibull's cumulative hazard at the split.
_TRUNCATED_LEVEL_BOUNDS = (-5, 5)


@dataclass(frozen=True)
class Classes:
    """The classes of age up to the split."""

    width: float
    age_to: Floats
    failures: Floats
    at_risk: Floats  # The failures up to the split that are still to come.
    hazard: Floats


@dataclass(frozen=True)
class Split:
    """The two groups, and every value on the way to them."""

    split_at: float
    classes: Classes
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


def mixing_ages(table: LifeTable, joint: JointFit) -> list[float]:
    """Return the last observed age at which each later mode overtakes the one before it.

    Where one never does, take the age below which the earlier modes' share of the failures lies.
    Take those for all, if the ages would be out of order.
    """
    failures = table.where(table.failed)
    order = np.argsort(failures.age)
    reached = np.searchsorted(np.cumsum(failures.count[order]), joint.failures.cumsum()[:-1] - 1e-9)
    by_share: list[float] = failures.age[order][np.minimum(reached, len(order) - 1)].tolist()
    ages = [_overtaking_age(table, joint, mode) or age for mode, age in enumerate(by_share)]
    return ages if (np.diff(ages) > 0).all() else by_share


def _overtaking_age(table: LifeTable, joint: JointFit, mode: int) -> float | None:
    """Return the last age at which the modes after this one, together, pass it in hazard."""

    def lead(ages: Floats) -> Floats:
        rises = joint.hazards(ages * (1 + 1e-6)) - joint.hazards(ages)
        return rises[mode + 1 :].sum(axis=0) - rises[mode]

    failure_ages = table.age[table.failed]
    ages = np.geomspace(failure_ages.min(), table.oldest_age, _SEARCHED_AGES)
    is_ahead = lead(ages) > 0
    crossings = np.flatnonzero(~is_ahead[:-1] & is_ahead[1:])
    if not len(crossings):
        return None
    before, after = ages[crossings[-1] :][:2]
    age = float(brentq(lambda at: lead(np.array([at]))[0], before, after, xtol=1e-7 * after))
    return age if age < failure_ages.max() else None


def split_in_turn(
    table: LifeTable, ages: Sequence[float], class_width: float | None, early_mode: str
) -> list[Split]:
    """Split at each age what the split before it left. If one of them fails, return none."""
    splits = []
    for age in ages:
        split = split_modes(table, age, class_width, early_mode)
        if split is None:
            return []
        splits.append(split)
        table = split.late
    return splits


def split_modes(
    table: LifeTable,
    split_at: float,
    class_width: float | None = None,
    early_mode: str = "exponential",
) -> Split | None:
    """Split the failures, or return None where none lies on one side of `split_at`."""
    failures = table.where(table.failed)
    ages, age_of_row = np.unique(failures.age, return_inverse=True)
    counts = np.bincount(age_of_row, failures.count)
    is_before = ages <= split_at * (1 + 1e-9)
    if is_before.all() or not is_before.any() or split_at <= table.youngest_age:
        return None
    total, before = counts.sum(), counts[is_before].sum()

    # The early mode's course is read from the failures that a watch from age 0 would have seen.
    in_full = replace(failures, count=failures.count / _share_watched(table, failures.age))
    in_full = in_full.where(is_before[age_of_row])
    width = class_width or max(split_at / _DEFAULT_CLASSES, resolution(table))
    classes = _classes(in_full, split_at, max(width, split_at / _MAX_CLASSES), table.youngest_age)
    rate = float(classes.hazard.mean())
    if early_mode == "weibull":
        mode = _truncated_weibull(in_full, table.youngest_age, split_at)
    else:
        mode = Parametric("weibull", 1.0, 1 / rate)

    seen = _SeenFailures.of(mode, table)
    share_before = seen.share_by(split_at)
    early_total = max(min(floor(before / share_before + 0.5), total - _LATE_MODE_KEEPS), before)
    to_move = floor(early_total - before + 1e-9)
    simulated = _simulated_ages(seen, round(total), split_at, ages[-1], to_move)
    moved = np.minimum(_nearest(simulated, ages, np.ceil(np.where(is_before, 0, counts))), counts)
    early_share = np.where(is_before, 1, moved / counts)[age_of_row]
    return Split(
        split_at=split_at,
        classes=classes,
        failures_before=float(before),
        rate=rate,
        early_mode=mode,
        share_before=share_before,
        early_total=float(early_total),
        simulated_ages=simulated,
        moved_ages=ages[moved > 0],
        moved_counts=moved[moved > 0],
        early=_group(table, early_share),
        late=_group(table, 1 - early_share),
    )


def _share_watched(table: LifeTable, ages: Floats) -> Floats:
    """Return the share of the units that reached each age which were under watch at it."""
    if not table.has_late_entry:
        return np.ones(len(ages))
    curve = survival_curve(table)
    steps = np.maximum(np.append(1, curve.reliability), _TINY)
    # A unit that enters late stands also for those like it that failed before they could enter.
    at_entry = steps[np.searchsorted(curve.age, table.entry, side="right")]
    when_new = replace(table, count=table.count / at_entry)
    unwatched = when_new.not_yet_entered(ages) * steps[np.searchsorted(curve.age, ages)]
    watched = np.maximum(table.at_risk(ages), _TINY)
    return watched / (watched + unwatched)


def _classes(failures: LifeTable, split_at: float, width: float, youngest: float) -> Classes:
    """Return the classes of these failures, but for those in which none of them is at risk."""
    number = max(ceil(split_at / width - 1e-9), 1)
    ends = width * np.arange(1, number + 1)
    in_class = np.clip(np.ceil(failures.age / width - 1e-9).astype(int), 1, number) - 1
    counts = np.bincount(in_class, failures.count, number).astype(float)
    to_come = np.cumsum(counts[::-1])[::-1]
    watched_width = np.minimum(width, ends - youngest)
    kept = (to_come > 0) & (watched_width > 1e-9 * width)
    hazard = counts[kept] / (watched_width * to_come)[kept]
    return Classes(width, ends[kept], counts[kept], to_come[kept], hazard)


def _truncated_weibull(failures: LifeTable, youngest: float, split_at: float) -> Parametric:
    """Fit a Weibull to failures that were kept only because they came between these two ages."""
    ends = np.minimum(failures.age_to, split_at)
    starts = np.minimum(failures.age_from, ends)
    entry = np.full(len(ends), youngest)
    packed = PackedTables.of([LifeTable(starts, ends, failures.count, entry)])

    def loss(line: Floats) -> float:
        level, shape = line
        hazard = np.exp(level) * (packed.ages / split_at) ** shape
        share_kept = -np.expm1(-np.exp(level) * (1 - (youngest / split_at) ** shape))
        return float(np.log(share_kept) - packed.log_likelihood(hazard)[0] / failures.failures)

    bounds = [_TRUNCATED_LEVEL_BOUNDS, SHAPE_BOUNDS]
    with np.errstate(divide="ignore"):
        level, shape = minimize(loss, [1, 1], method="Nelder-Mead", bounds=bounds, tol=1e-7).x
    return Parametric("weibull", float(shape), float(split_at * np.exp(-level / shape)))


@dataclass(frozen=True)
class _SeenFailures:
    """The ages of the early mode's failures that were under watch: `G` itself, if all were."""

    mode: Parametric
    # At each age where the share under watch changes: `G`, and the share of those seen so far.
    failed: Floats
    seen: Floats

    @classmethod
    def of(cls, mode: Parametric, table: LifeTable) -> "_SeenFailures":
        ages = table.distinct_ages[table.distinct_ages <= table.entry.max()]
        failed = np.append(1 - mode.reliability(ages), 1)
        watched = np.append(_share_watched(table, (ages[:-1] + ages[1:]) / 2), 1)
        seen = np.append(0, np.cumsum(watched * np.diff(failed)))
        return cls(mode, failed, seen / seen[-1])

    def share_by(self, age: float) -> float:
        return float(np.interp(1 - self.mode.reliability(age)[0], self.failed, self.seen))

    def quantiles(self, shares: Floats) -> Floats:
        hazard = -np.log1p(-np.interp(shares, self.seen, self.failed))
        return self.mode.scale * hazard ** (1 / self.mode.shape)


def _simulated_ages(
    seen: _SeenFailures, n: int, split_at: float, oldest: float, most: int
) -> Floats:
    """Of the quantiles at `(i - 0.5) / n` in `(split_at, oldest]`, keep evenly `most`."""
    first = floor(n * seen.share_by(split_at) + 0.5)
    candidates = floor(n * seen.share_by(oldest) + 0.5) - first
    ranks = np.arange(candidates)
    if candidates > most:
        ranks = (2 * np.arange(most) + 1) * candidates // max(2 * most, 1)
    return seen.quantiles((first + ranks + 0.5) / n)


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
    own = replace(failures, count=failures.count * share)
    others = LifeTable.running(failures.age, failures.count * (1 - share), failures.entry)
    return (own + others + table.where(~table.failed)).merged()
