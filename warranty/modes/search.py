"""Fit the joint model. Its likelihood has several maxima, so the search has several starts.

The tests' null distributions in `null.py` depend on every number here.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log, log1p

import numpy as np

from warranty.life.fit import Fit
from warranty.life.optimise import Index, Maximum, Score, maximise
from warranty.life.packed import PackedTables, in_packs
from warranty.life.table import Floats, LifeTable
from warranty.modes.joint import (
    EARLY_LEVEL,
    EARLY_SHAPE,
    LATE_LEVEL,
    LATE_SHAPE,
    SATURATION,
    SHAPES,
    JointFit,
    bounds,
    hazard_and_derivatives,
    mode_count,
    mode_hazards,
)

# The gain in log-likelihood that a p below 1 must bring: a likelihood-ratio test at 5%.
WORTH_A_FRACTION = 1.92

# Every search first has this many starts with p held at 1.
_COMPETING = 3
# For two modes they are: the early share of the hazard, and both shapes over the single fit's.
_COMPETING_STARTS = ((0.5, 0.6, 2.0), (0.85, 0.8, 6.0), (0.15, 0.3, 1.3))
# Starts that split the failures as the heuristic does: the early share, and its shape.
_SPLIT_STARTS = ((0.1, 1.5), (0.1, 5.0), (0.3, 1.5), (0.3, 4.0), (0.55, 2.5), (0.85, 1.5))
# A third mode starts beside the best two: its share of the hazard, and its shape.
_THIRD_MODE_STARTS = ((0.3, 1.0), (0.1, 0.4), (0.1, 10.0))
# Or all three start afresh, as a weak share of the failures with its shape, then random
# failures and wear-out.
_BATHTUB_STARTS = ((0.1, 1.5), (0.3, 2.5), (0.55, 2.0))
_WEAR_OUT_SHAPE = 5.0


@dataclass(frozen=True)
class Effort:
    """A climb stops when a step promises less log-likelihood, or after so many steps."""

    tolerance: float
    iterations: int


ROUGH, _POLISHED = Effort(1e-3, 40), Effort(1e-7, 60)


def fit_two_modes(
    tables: Sequence[LifeTable], singles: Sequence[Fit], split_ages: Sequence[Sequence[float]]
) -> list[JointFit]:
    """Fit each table, from starts around its single Weibull and any age given for its split."""
    starts = [_two_mode_starts(*each) for each in zip(tables, singles, split_ages, strict=True)]
    return _search_all(tables, starts)


def fit_three_modes(
    tables: Sequence[LifeTable], twos: Sequence[JointFit], split_ages: Sequence[Sequence[float]]
) -> list[JointFit]:
    """Fit each table, from starts around its two modes and any age given for its first split."""
    starts = [_three_mode_starts(*each) for each in zip(tables, twos, split_ages, strict=True)]
    return _search_all(tables, starts)


@dataclass(frozen=True)
class _Failures:
    """A table's ages of failure, ascending, and the share of its failures by each."""

    ages: Floats
    shares: Floats
    oldest: float

    @classmethod
    def of(cls, table: LifeTable) -> "_Failures":
        failures = table.where(table.failed)
        order = failures.age.argsort()
        shares = failures.count[order].cumsum() / failures.units
        return cls(failures.age[order], shares, table.oldest_age)

    def share_before(self, split_ages: Sequence[float], otherwise: float) -> float:
        if not split_ages:
            return otherwise
        return float(np.clip(np.interp(split_ages[0], self.ages, self.shares), 0.05, 0.95))

    def age_at(self, share: float) -> float:
        return float(np.interp(share, self.shares, self.ages))

    def saturation(self, share: float, shape: float) -> float:
        """Return that of an early mode which holds this first share of the failures."""
        scale = self.age_at(0.63 * share)  # A Weibull has 63% of its failures by its scale.
        return log1p((self.oldest / scale) ** shape)


def _two_mode_starts(table: LifeTable, single: Fit, split_ages: Sequence[float]) -> Floats:
    failures = _Failures.of(table)
    level = min(max(single.shape * log(failures.oldest / single.scale), -35), 3)
    starts = [
        [level + log(share), 0, single.shape * early, level + log1p(-share), single.shape * late]
        for share, early, late in _COMPETING_STARTS
    ]
    for share, shape in (*_SPLIT_STARTS, (failures.share_before(split_ages, 0.7), 3.0)):
        early_level = level + single.shape * log(failures.age_at(share) / failures.oldest)
        early = [early_level, failures.saturation(share, shape), shape]
        starts.append([*early, level - 0.3, single.shape * (1 + 2 * share)])
    return np.array(starts)


def _three_mode_starts(table: LifeTable, two: JointFit, split_ages: Sequence[float]) -> Floats:
    failures, best = _Failures.of(table), two.parameters
    level = float(np.logaddexp(best[EARLY_LEVEL], best[LATE_LEVEL]))
    beside = np.array([[*best, level + log(share), shape] for share, shape in _THIRD_MODE_STARTS])
    competing = beside.copy()
    competing[:, SATURATION] = 0
    starts = [*competing, *beside]
    random_and_wear_out = [level + log(0.3), 1.0, level + log(0.4), _WEAR_OUT_SHAPE]
    for share, shape in (*_BATHTUB_STARTS, (failures.share_before(split_ages, 0.2), 4.0)):
        end = np.array([failures.age_at(share)])
        weak_level = log(max(two.hazards(end).sum() / 2, 1e-15))
        weak = [weak_level, failures.saturation(share, shape), shape]
        starts.append([*weak, *random_and_wear_out])
    # Two competing modes may be right but for a small weak share.
    both = [best[EARLY_LEVEL], best[EARLY_SHAPE], best[LATE_LEVEL], best[LATE_SHAPE]]
    starts.append([level + log(0.05), failures.saturation(0.3, 3.0), 3.0, *both])
    return np.array(starts)


def _search_all(tables: Sequence[LifeTable], starts: Sequence[Floats]) -> list[JointFit]:
    return in_packs(
        tables, lambda packed, numbers: _search(packed, np.array([starts[n] for n in numbers]))
    )


def _search(packed: PackedTables, starts: Floats) -> list[JointFit]:
    """Climb roughly from `(tables, starts, parameters)`, then polish the best."""
    tables = np.arange(len(starts))
    rough = _climb_all(packed, starts, _COMPETING, ROUGH)
    competing = rough.parameters[tables, rough.log_likelihood[:, :_COMPETING].argmax(axis=1)]
    overall = rough.parameters[tables, rough.log_likelihood.argmax(axis=1)]
    # The best with p = 1, that one set free, and the best of all.
    polished = _climb_all(packed, np.stack([competing, competing, overall], axis=1), 1, _POLISHED)
    values = polished.log_likelihood
    is_limited = values.max(axis=1) > values[:, 0] + WORTH_A_FRACTION
    chosen = np.where(is_limited, values.argmax(axis=1), 0)
    parameters = polished.parameters[tables, chosen]
    failures = _failures_by_mode(packed, parameters).sum(axis=2)
    return [
        JointFit(
            parameters=parameters[n],
            information=polished.information[n, chosen[n]],
            oldest=float(packed.oldest[n]),
            log_likelihood=float(values[n, chosen[n]]),
            best_log_likelihood=float(values[n].max()),
            competing_log_likelihood=float(values[n, 0]),
            failures=failures[:, n],
        )
        for n in tables
    ]


def _climb_all(packed: PackedTables, starts: Floats, competing: int, effort: Effort) -> Maximum:
    """Climb from `(tables, starts, parameters)`, with p = 1 for the first `competing` starts."""
    tables, tries, size = starts.shape
    lower, upper = bounds(mode_count(starts))
    upper = np.tile(upper, (tables, tries, 1))
    upper[:, :competing, SATURATION] = 0
    table_of_start = np.arange(tables).repeat(tries)
    best = climb(
        packed, table_of_start, starts.reshape(-1, size), lower, upper.reshape(-1, size), effort
    )
    return Maximum(
        best.parameters.reshape(tables, tries, size),
        best.log_likelihood.reshape(tables, tries),
        best.information.reshape(tables, tries, size, size),
        best.converged.reshape(tables, tries),
    )


def climb(
    packed: PackedTables,
    tables: Index,
    starts: Floats,
    lower: Floats,
    upper: Floats,
    effort: Effort,
) -> Maximum:
    """Maximise from each start. A fit whose limited mode is not an early one gets no likelihood."""
    x = packed.log_ages()

    def objective(parameters: Floats, problems: Index) -> Score:
        own = tables[problems]
        curves = hazard_and_derivatives(parameters, x[own])
        curves[:, :, 0] = 0  # At age 0.
        return packed.take(own).score(hazard=curves[0], derivatives=curves[1:])

    best = maximise(objective, starts, lower, upper, effort.tolerance, effort.iterations)
    fit, order = np.arange(len(starts))[:, None], _order_by_shape(best.parameters)
    parameters = best.parameters[fit, order]
    information = best.information[fit[:, :, None], order[:, :, None], order[:, None, :]]
    is_in_order = (parameters[:, SATURATION] == 0) | _starts_early(packed.take(tables), parameters)
    is_usable = is_in_order & np.isfinite(best.log_likelihood)
    values = np.where(is_usable, best.log_likelihood, -np.inf)
    return Maximum(parameters, values, information, best.converged)


def _order_by_shape(parameters: Floats) -> Index:
    """Return the order of each fit's parameters in which its modes have rising shapes.

    Modes that are open to all units can change places, and the smaller shape fails earlier.
    """
    shapes = parameters[:, SHAPES].copy()
    shapes[parameters[:, SATURATION] > 0, 0] = -np.inf
    modes = shapes.argsort(axis=1, kind="stable")
    order = np.tile(np.arange(parameters.shape[1]), (len(parameters), 1))
    shape_places = order[0, SHAPES].copy()
    level_places = np.append(EARLY_LEVEL, shape_places[1:] - 1)
    order[:, shape_places], order[:, level_places] = shape_places[modes], level_places[modes]
    return order


def _starts_early(packed: PackedTables, parameters: Floats) -> Floats:
    """Say of each fit whether its first mode's failures are younger than the others, on average."""
    early, ages = _failures_by_mode(packed, parameters)[0], packed.midpoints()
    mean_age = (packed.failed * ages).sum(axis=1) / packed.failed.sum(axis=1)
    return (early * ages).sum(axis=1) <= mean_age * early.sum(axis=1)


def _failures_by_mode(packed: PackedTables, parameters: Floats) -> Floats:
    """Share each interval's failures by the modes' hazards, as `(modes, tables, intervals)`."""
    with np.errstate(all="ignore"):
        hazards = mode_hazards(parameters, packed.log_ages())
        hazards[:, :, 0] = 0  # At age 0.
        rises = packed.across_intervals(hazards)
        return packed.failed * np.nan_to_num(np.clip(rises / rises.sum(axis=0), 0, 1))
