"""The life table of units whose ages are known: each failure is taken from its own cohort."""

import numpy as np

from warranty.life.model import LifeModel
from warranty.life.table import Floats, LifeTable
from warranty.study.cells import ClaimCells, Integers, UnitCells


def survivors_of(units: UnitCells, claims: ClaimCells) -> Floats:
    """Return the units in each cell on which no failure was claimed.

    A failure is shared among the cells of its cohort that could have made it, by their units.
    Removed units count as sound, unless a serial number says otherwise, or the cohort has more
    failures than units that stayed.
    """
    left = units.units.astype(float)
    unit_keys, claim_keys = _keys(units), _keys(claims)
    covers = np.unique(units.cover)
    # Where the unit is unknown, it is one of those that were still covered at that age.
    is_known = np.isin(claims.cover, covers)
    still_covered = np.minimum(np.searchsorted(covers, claims.age_from, "right"), len(covers) - 1)
    for number, cover in enumerate(covers):
        for could_be, own in (
            (units.cover == cover, is_known & (claims.cover == cover)),
            (units.cover >= cover, ~is_known & (still_covered == number)),
        ):
            if own.any():
                weights = units.units * could_be
                left -= _shared(unit_keys, weights, claim_keys[own], claims.failures[own])
    left = np.maximum(left, 0)

    # What found no unit that way is taken from the rest of its cohort.
    cohorts = np.append(claims.cohort, units.cohort)
    not_taken = np.append(claims.failures, left - units.units)
    return np.maximum(left - _shared(units.cohort, left, cohorts, not_taken), 0)


def without_unseen_failures(units: UnitCells, survivors: Floats, life: LifeModel) -> Floats:
    """Return the survivors less those that failed before their claims were recorded.

    A unit without a claim either failed before its entry or outlived its watch.
    """
    failed_unseen = 1 - life.reliability(units.entry)
    outlived = life.reliability(watched_to(units))
    return survivors * outlived / np.maximum(outlived + failed_unseen, 1e-300)


def counted_table(units: UnitCells, claims: ClaimCells, survivors: Floats) -> LifeTable:
    ends = watched_to(units)
    # Units whose watch ended before the records began were never seen.
    was_seen = (units.entry == 0) | (units.entry < ends)
    running = LifeTable.running(ends, survivors, units.entry).where(was_seen)
    # The records may begin inside a failure's interval.
    entry = np.where(claims.entry < claims.age_to, claims.entry, claims.age_from)
    failed = LifeTable(np.maximum(claims.age_from, entry), claims.age_to, claims.failures, entry)
    return (failed + running).merged()


def watched_to(units: UnitCells) -> Floats:
    """Return the age at which each cell's watch ends: today, with its cover, or on removal."""
    return np.minimum(np.minimum(units.age, units.cover), units.removed_age)


def _keys(cells: UnitCells | ClaimCells) -> Integers:
    """Return one number for each pair of cohort and period of removal."""
    return cells.cohort.astype(np.int64) * 2**32 + cells.removed


def _shared(keys: Integers, weights: Floats, amount_keys: Integers, amounts: Floats) -> Floats:
    """Share each amount among the rows of its key, by their weights."""
    distinct, position = np.unique(np.append(keys, amount_keys), return_inverse=True)
    rows, amount_rows = position[: len(keys)], position[len(keys) :]
    # Rounding leaves crumbs where amounts cancel.
    totals = np.bincount(amount_rows, amounts, len(distinct)).round(9)
    all_weights = np.bincount(rows, weights, len(distinct))
    return totals[rows] * (weights / np.maximum(all_weights[rows], 1e-300))
