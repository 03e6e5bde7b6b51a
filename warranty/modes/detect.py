"""Decide whether a component fails in two ways, or three, by calibrated likelihood-ratio tests."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from warranty.life.fit import Fit, fit_all
from warranty.life.regroup import coarsened, has_wide_overlaps, onto, unrounded
from warranty.life.table import Floats, LifeTable
from warranty.modes.joint import JointFit
from warranty.modes.null import Null, p_value
from warranty.modes.search import fit_three_modes, fit_two_modes

# Each mode must explain this many failures and this share of them ...
MIN_FAILURES, MIN_SHARE = 5, 0.05
# ... and the fits with it and without must place this share of the failures at different ages.
# Two modes can bend most of the way to a third, so less is left for it to show.
MIN_DISPLACED = {2: 0.03, 3: 0.01}

# The ages at which the user has split each table's modes; none, one or two.
SplitAges = Sequence[Sequence[float]]


@dataclass(frozen=True)
class ModeTest:
    """A joint fit, held against the fit with one mode fewer."""

    table: LifeTable  # As it was tested: unrounded, and in few classes.
    joint: JointFit
    null: Null  # What that simpler fit is.
    statistic: float
    displaced: float
    classes: int  # Of age.

    @property
    def p_value(self) -> float:
        return p_value(self.statistic, self.classes, self.null)

    def rejects_fewer_modes(self, alpha: float) -> bool:
        return self.p_value < alpha and self.displaced >= MIN_DISPLACED[self.joint.modes]

    def finds_two_modes(self, alpha: float) -> bool:
        return self.joint.modes == 2 and self.finds_every_mode(alpha)

    def finds_every_mode(self, alpha: float) -> bool:
        return self.rejects_fewer_modes(alpha) and _all_matter(self.joint)


class _Reading(NamedTuple):
    """One reading of a table's ages, with its fits of one mode and of two."""

    number: int
    table: LifeTable
    single: Fit
    two: JointFit


def mode_tests(
    tables: Sequence[LifeTable], split_ages: SplitAges | None = None
) -> list[ModeTest | None]:
    """Test each table for a second mode. One too small gives None, unless its split is given."""
    tests: list[ModeTest | None] = [None] * len(tables)
    for number, table, single, two in _readings(tables, split_ages or [()] * len(tables), 2):
        simpler = single.curve().cumulative_hazard(table.distinct_ages)
        test = _test(table, two, "one Weibull", single.log_likelihood, simpler)
        tests[number] = _weaker(tests[number], test)
    return tests


def third_mode_tests(
    tables: Sequence[LifeTable], split_ages: SplitAges | None = None
) -> list[ModeTest | None]:
    """Test each table for a third mode, likewise."""
    split_ages = split_ages or [()] * len(tables)
    readings = _readings(tables, split_ages, 3)
    threes = fit_three_modes(
        [each.table for each in readings],
        [each.two for each in readings],
        [split_ages[each.number] for each in readings],
    )
    tests: list[ModeTest | None] = [None] * len(tables)
    for (number, table, _, two), three in zip(readings, threes, strict=True):
        if np.isfinite(three.log_likelihood):
            simpler = two.hazards(table.distinct_ages).sum(axis=0)
            null: Null = "weak and another" if two.fraction < 1 else "two competing"
            test = _test(table, three, null, two.best_log_likelihood, simpler)
            # Chance mostly makes third modes of a few failures. If those counted, the calibration
            # would set a bar that real ones often miss.
            if not _all_matter(three):
                test = replace(test, statistic=0.0)
            tests[number] = _weaker(tests[number], test)
    return tests


def _readings(tables: Sequence[LifeTable], split_ages: SplitAges, modes: int) -> list[_Reading]:
    readings = [
        (number, coarsened(reading))
        for number, table in enumerate(tables)
        if split_ages[number] or _can_show(table, modes)
        for reading in unrounded(table)
    ]
    singles = fit_all([reading for _, reading in readings])
    fitted = [(*pair, single) for pair, single in zip(readings, singles, strict=True) if single]
    twos = fit_two_modes(
        [reading for _, reading, _ in fitted],
        [single for _, _, single in fitted],
        [split_ages[number] for number, _, _ in fitted],
    )
    return [
        _Reading(*each, two)
        for each, two in zip(fitted, twos, strict=True)
        if np.isfinite(two.log_likelihood)
    ]


def _can_show(table: LifeTable, modes: int) -> bool:
    # The joint model can pass through any fewer ages than it has parameters.
    parameters = 2 * modes + 1
    ages = np.unique(table.age[table.failed])
    is_enough = table.failures >= modes * MIN_FAILURES and len(ages) >= parameters
    # "Failed some time before now" cannot be split by age, and the calibration does not cover it.
    return is_enough and not has_wide_overlaps(table)


def _all_matter(joint: JointFit) -> bool:
    return bool(joint.failures.min() >= max(MIN_FAILURES, MIN_SHARE * joint.failures.sum()))


def _test(
    table: LifeTable,
    joint: JointFit,
    null: Null,
    simpler_log_likelihood: float,
    simpler_hazard: Floats,
) -> ModeTest:
    statistic = max(2 * (joint.best_log_likelihood - simpler_log_likelihood), 0)
    joint_hazard = joint.hazards(table.distinct_ages).sum(axis=0)
    displaced = _displaced(table, simpler_hazard, joint_hazard)
    return ModeTest(table, joint, null, statistic, displaced, classes=len(joint_hazard) - 1)


def _weaker(first: ModeTest | None, second: ModeTest) -> ModeTest:
    """Rounded ages show another mode only if they do under either reading."""
    if first is None:
        return second
    return replace(
        first,
        statistic=min(first.statistic, second.statistic),
        displaced=min(first.displaced, second.displaced),
        classes=second.classes,
    )


def _displaced(table: LifeTable, one: Floats, other: Floats) -> float:
    """Return the share of failures that one cumulative hazard puts at other ages than another."""
    ages = table.distinct_ages
    at_risk = np.cumsum(onto(ages, table.age, table.count)[::-1])[::-1][1:]
    at_risk -= table.not_yet_entered(ages[1:])
    by_one, by_other = at_risk * np.diff(one), at_risk * np.diff(other)
    return float(np.abs(by_one / by_one.sum() - by_other / by_other.sum()).sum() / 2)
