"""The joint fit of two modes: `R(t) = (1 - p F1(t)) (1 - F2(t))`, with Weibull `F1` and `F2`.

It is fitted in parameters that stay well conditioned under heavy censoring. With `T` the
oldest age, they are: the log of the early mode's cumulative hazard at `T`; its saturation,
`ln(1 + H1(T) - that hazard)`, which is 0 exactly when `p = 1`; its shape; the log of the late
mode's cumulative hazard at `T`; and the late shape.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import log, log1p

import numpy as np

from warranty.life.batch import Batch, in_batches, outer_products
from warranty.life.fit import Fit
from warranty.life.optimise import Index, maximise
from warranty.life.table import Floats, LifeTable

EARLY_LEVEL, SATURATION, EARLY_SHAPE, LATE_LEVEL, LATE_SHAPE = range(5)
# Without bounds on the shapes, a spike on tied ages would win.
SHAPE_BOUNDS = (0.2, 20.0)
LOWER = np.array([-40, 0, SHAPE_BOUNDS[0], -40, SHAPE_BOUNDS[0]])
UPPER = np.array([3.3, 200, SHAPE_BOUNDS[1], 6, SHAPE_BOUNDS[1]])
# The gain in log-likelihood that a p below 1 must bring: a likelihood-ratio test at 5%.
WORTH_A_FRACTION = 1.92

# Starts with p = 1: the early mode's share of the hazard, and both shapes over the single fit's.
_COMPETING_STARTS = ((0.5, 0.6, 2.0), (0.85, 0.8, 6.0), (0.15, 0.3, 1.3))
# Starts that split the failures as the heuristic does: the early share, and its shape.
_SPLIT_STARTS = ((0.1, 1.5), (0.1, 5.0), (0.3, 1.5), (0.3, 4.0), (0.55, 2.5), (0.85, 1.5))


@dataclass(frozen=True)
class JointFit:
    parameters: Floats
    information: Floats
    oldest: float
    log_likelihood: float
    # The highest log-likelihood found, even where p = 1 was kept over it.
    best_log_likelihood: float
    competing_log_likelihood: float  # The highest with p = 1.
    early_failures: float
    late_failures: float

    @cached_property
    def fraction(self) -> float:
        """`p`: the share of units open to the early mode."""
        return float(_early_terms(self.parameters[None, :])[2][0, 0])

    @cached_property
    def covariance(self) -> Floats:
        return _covariance(self.parameters, self.information)

    @cached_property
    def shapes(self) -> tuple[float, float]:
        return float(self.parameters[EARLY_SHAPE]), float(self.parameters[LATE_SHAPE])

    @property
    def scales(self) -> tuple[float, float]:
        early_scale, late_scale = self.oldest * np.exp(-self._levels / self.shapes)
        return float(early_scale), float(late_scale)

    @cached_property
    def _levels(self) -> Floats:
        early = np.log(_early_terms(self.parameters[None, :])[1][0, 0])
        return np.array([early, self.parameters[LATE_LEVEL]])

    def hazards(self, ages: Floats) -> Floats:
        """Return the early mode's cumulative hazard by age, then the late mode's."""
        (early_shape, late_shape), (early_level, late_level) = self.shapes, self._levels
        with np.errstate(divide="ignore"):
            x = np.log(ages / self.oldest)
        failed = -self.fraction * np.expm1(-np.exp(np.minimum(early_level + early_shape * x, 10)))
        late = np.exp(np.minimum(late_level + late_shape * x, 200))
        return np.array([-np.log1p(-np.minimum(failed, 1 - 1e-15)), late])

    def derivatives(self, ages: Floats) -> Floats:
        """Return the derivative of the whole cumulative hazard by each parameter, by age."""
        x = np.log(np.clip(ages / self.oldest, 1e-300, 1e4))
        with np.errstate(over="ignore"):
            return _curves(self.parameters[None, :], x[None, :])[1:, 0] * (ages > 0)


def fit_joint(
    tables: Sequence[LifeTable], singles: Sequence[Fit], split_at: Sequence[float | None]
) -> list[JointFit]:
    """Fit each table, from starts around its single Weibull and any age given for its split."""

    def search(batch: Batch, numbers: list[int]) -> list[JointFit]:
        starts = np.array([_starts(tables[n], singles[n], split_at[n]) for n in numbers])
        return _search(batch, starts)

    return in_batches(tables, search)


def early_hazard(parameters: Floats, x: Floats) -> Floats:
    """Return each fit's early cumulative hazard at log ages `x`."""
    _, own, p = _early_terms(parameters)
    own_by_age = np.exp(np.minimum(np.log(own) + parameters[:, EARLY_SHAPE, None] * x, 10))
    return -np.log1p(-np.minimum(-p * np.expm1(-own_by_age), 1 - 1e-15))


def _early_terms(parameters: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the early mode's cumulative hazard at `T`, its Weibull's own, and `p`."""
    hazard = np.exp(parameters[:, EARLY_LEVEL, None])
    own = hazard + np.expm1(parameters[:, SATURATION, None])
    return hazard, own, np.expm1(-hazard) / np.expm1(-own)


def _curves(parameters: Floats, x: Floats) -> Floats:
    """Return the cumulative hazard at log ages `x`, then its derivative by each parameter."""
    hazard, own, p = _early_terms(parameters)
    curves = np.empty((6, *x.shape))
    own_by_age = own * np.exp(parameters[:, EARLY_SHAPE, None] * x)
    failed = -p * np.expm1(-own_by_age)
    failed[failed > 1 - 1e-15] = 1 - 1e-15
    working = 1 - failed
    by_log_p = failed / working
    by_log_own = (p - failed) * own_by_age / working
    by_own = by_log_own / own - by_log_p / np.expm1(own)
    late = np.exp(parameters[:, LATE_LEVEL, None] + parameters[:, LATE_SHAPE, None] * x, curves[4])
    np.subtract(late, np.log1p(-failed), curves[0])
    np.add(hazard * by_own, by_log_p * (hazard / np.expm1(hazard)), curves[1])
    np.multiply(by_own, np.exp(parameters[:, SATURATION, None]), curves[2])
    np.multiply(by_log_own, x, curves[3])
    np.multiply(late, x, curves[5])
    return curves


def _starts(table: LifeTable, single: Fit, split_at: float | None) -> Floats:
    oldest, ages = table.oldest_age, table.age[table.failed]
    order = ages.argsort()
    ages, shares = ages[order], table.count[table.failed][order].cumsum() / table.failures
    total = min(max(single.shape * np.log(oldest / single.scale), -35), 3)
    starts = [
        [total + log(share), 0, single.shape * early, total + log1p(-share), single.shape * late]
        for share, early, late in _COMPETING_STARTS
    ]
    given = 0.7 if split_at is None else np.clip(np.interp(split_at, ages, shares), 0.05, 0.95)
    splits = (*_SPLIT_STARTS, (given, 3.0))
    reached = np.interp([(0.63 * share, share) for share, _ in splits], shares, ages)
    for (share, shape), (typical, end) in zip(splits, reached, strict=True):
        level = total + single.shape * log(end / oldest)
        saturation = log1p((oldest / typical) ** shape)
        starts.append([level, saturation, shape, total - 0.3, single.shape * (1 + 2 * share)])
    return np.array(starts)


def _search(batch: Batch, starts: Floats) -> list[JointFit]:
    count, tries = starts.shape[:2]
    tables = np.arange(count)
    upper = np.tile(UPPER, (tries, 1))
    upper[: len(_COMPETING_STARTS), SATURATION] = 0
    found, value, _ = climb(
        batch, tables.repeat(tries), starts, LOWER, np.tile(upper, (count, 1)), 1e-3, 40
    )
    found, value = found.reshape(count, tries, -1), value.reshape(count, tries)

    # Polish the best with p = 1, that one set free, and the best of the free starts.
    competing = found[tables, value[:, : len(_COMPETING_STARTS)].argmax(axis=1)]
    starts = np.stack([competing, competing, found[tables, value.argmax(axis=1)]], axis=1)
    upper = np.tile(upper[[0, -1, -1]], (count, 1))
    found, value, information = climb(batch, tables.repeat(3), starts, LOWER, upper, 1e-7, 60)
    value = value.reshape(count, 3)
    best = value.max(axis=1)
    chosen = 3 * tables + np.where(best > value[:, 0] + WORTH_A_FRACTION, value.argmax(axis=1), 0)
    found, information = found[chosen], information[chosen]
    early, failures = _early_failures(batch, found).sum(axis=1), batch.failed.sum(axis=1)
    return [
        JointFit(
            parameters=found[n],
            information=information[n],
            oldest=float(batch.oldest[n]),
            log_likelihood=float(value.flat[chosen[n]]),
            best_log_likelihood=float(best[n]),
            competing_log_likelihood=float(value[n, 0]),
            early_failures=float(early[n]),
            late_failures=float(failures[n] - early[n]),
        )
        for n in tables
    ]


def climb(
    batch: Batch,
    tables: Index,
    starts: Floats,
    lower: Floats,
    upper: Floats,
    tolerance: float,
    iterations: int,
) -> tuple[Floats, Floats, Floats]:
    """Maximise from each start. A fit whose limited mode is the later one gets no likelihood."""
    x = batch.log_ages()

    def objective(parameters: Floats, problems: Index) -> tuple[Floats, Floats, Floats]:
        own = tables[problems]
        curves = _curves(parameters, x.take(own, 0))
        curves[:, :, 0] = 0
        value, gradient, rises, weights = batch.take(own).score(curves)
        return value, gradient, outer_products(rises, weights)

    best = maximise(objective, starts.reshape(-1, 5), lower, upper, tolerance, iterations)
    found, information, each = best.parameters, best.information, batch.take(tables)
    # With p = 1 the modes can change places, and the smaller shape fails earlier.
    swap = (found[:, SATURATION] == 0) & (found[:, EARLY_SHAPE] > found[:, LATE_SHAPE])
    swapped = [LATE_LEVEL, SATURATION, LATE_SHAPE, EARLY_LEVEL, EARLY_SHAPE]
    found[swap], information[swap] = (
        found[swap][:, swapped],
        information[swap][:, swapped][:, :, swapped],
    )
    early = _early_failures(each, found)
    age = np.take_along_axis(each.ages, each.start, 1) + np.take_along_axis(each.ages, each.end, 1)
    mean_age = (each.failed * age).sum(axis=1) / each.failed.sum(axis=1)
    in_order = (found[:, SATURATION] == 0) | (
        (early * age).sum(axis=1) <= mean_age * early.sum(axis=1)
    )
    usable = in_order & np.isfinite(best.log_likelihood)
    return found, np.where(usable, best.log_likelihood, -np.inf), information


def _early_failures(batch: Batch, parameters: Floats) -> Floats:
    """Return the failures in each interval that the early mode explains."""
    with np.errstate(all="ignore"):
        curves = _curves(parameters, batch.log_ages())[[0, 1 + LATE_LEVEL]]
        curves[:, :, 0] = 0
        both, late = batch.across_intervals(curves)
        return batch.failed * np.nan_to_num(np.clip(1 - late / both, 0, 1))


def _covariance(parameters: Floats, information: Floats) -> Floats:
    """Invert the information. A p of 1 is taken as known; a vague prior holds the rest."""
    free = np.ones(5, dtype=bool)
    free[SATURATION] = parameters[SATURATION] > 0
    pairs = np.ix_(free, free)
    prior = np.diag(1 / np.array([3.0, 30, 10, 3, 10]) ** 2)
    covariance = np.zeros((5, 5))
    covariance[pairs] = np.linalg.pinv(np.nan_to_num(information + prior)[pairs], hermitian=True)
    return covariance
