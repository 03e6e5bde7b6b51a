"""Decide whether a component fails in two ways, by a calibrated likelihood-ratio test."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from warranty.life.fit import Fit, fit_all
from warranty.life.regroup import coarsened, has_wide_overlaps, onto, unrounded
from warranty.life.table import LifeTable
from warranty.modes.joint import JointFit, fit_joint
from warranty.modes.null import p_value

# Each mode must explain this many failures and this share of them ...
MIN_FAILURES, MIN_SHARE = 5, 0.05
# ... and the two fits must place this share of the failures at different ages.
MIN_DISPLACED = 0.03
# Five parameters can pass through any fewer ages.
MIN_FAILURE_AGES = 5


@dataclass(frozen=True)
class ModeTest:
    table: LifeTable  # As it was tested: unrounded, and in few classes.
    joint: JointFit
    statistic: float
    p_value: float
    displaced: float

    def rejects_one_weibull(self, alpha: float) -> bool:
        return self.p_value < alpha and self.displaced >= MIN_DISPLACED

    def finds_two_modes(self, alpha: float) -> bool:
        counts = self.joint.early_failures, self.joint.late_failures
        both_matter = min(counts) >= max(MIN_FAILURES, MIN_SHARE * sum(counts))
        return self.rejects_one_weibull(alpha) and both_matter


def mode_tests(
    tables: Sequence[LifeTable], split_at: Sequence[float | None] | None = None
) -> list[ModeTest | None]:
    """Test each table. One too small to show two modes gives None, unless its split is given."""
    split_at = split_at or [None] * len(tables)
    readings = [
        (number, coarsened(reading))
        for number, table in enumerate(tables)
        if split_at[number] is not None or _can_show_two_modes(table)
        for reading in unrounded(table)
    ]
    singles = fit_all([reading for _, reading in readings])
    fitted = [(*pair, single) for pair, single in zip(readings, singles, strict=True) if single]
    joints = fit_joint(
        [reading for _, reading, _ in fitted],
        [single for _, _, single in fitted],
        [split_at[number] for number, _, _ in fitted],
    )
    tests: list[ModeTest | None] = [None] * len(tables)
    for (number, reading, single), joint in zip(fitted, joints, strict=True):
        if not np.isfinite(joint.log_likelihood):
            continue
        statistic = max(2 * (joint.best_log_likelihood - single.log_likelihood), 0)
        displaced = _displaced(reading, single, joint)
        classes = len(reading.distinct_ages) - 1
        # Rounded ages show two modes only if they do under either reading.
        if first := tests[number]:
            reading, joint = first.table, first.joint
            statistic, displaced = min(statistic, first.statistic), min(displaced, first.displaced)
        tests[number] = ModeTest(reading, joint, statistic, p_value(statistic, classes), displaced)
    return tests


def _can_show_two_modes(table: LifeTable) -> bool:
    ages = np.unique(table.age[table.failed])
    is_enough = table.failures >= 2 * MIN_FAILURES and len(ages) >= MIN_FAILURE_AGES
    # "Failed some time before now" cannot be split by age, and the calibration does not cover it.
    return is_enough and not has_wide_overlaps(table)


def _displaced(table: LifeTable, single: Fit, joint: JointFit) -> float:
    """Return the share of failures that one fit expects at other ages than the other does."""
    ages = table.distinct_ages
    at_risk = np.cumsum(onto(ages, table.age, table.count)[::-1])[::-1][1:]
    at_risk -= table.not_yet_entered(ages[1:])
    by_single = at_risk * np.diff(single.curve().cumulative_hazard(ages))
    by_joint = at_risk * np.diff(joint.hazards(ages).sum(axis=0))
    return float(np.abs(by_single / by_single.sum() - by_joint / by_joint.sum()).sum() / 2)
