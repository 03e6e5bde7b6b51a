"""From a table's tests and settings to its number of modes, and the failures of each."""

from dataclasses import dataclass, field, replace

from warranty.life.fit import Fit, fit_all
from warranty.life.table import LifeTable
from warranty.modes.detect import ModeTest
from warranty.modes.falcetta import Split, mixing_ages, split_in_turn
from warranty.settings.analysis import ComponentOverrides, Modes


@dataclass(frozen=True)
class Separation:
    """The modes of a table that one Weibull does not describe."""

    # 1 for a weak sub-population alone: the joint curve fits, but its late mode is nothing.
    count: int
    test: ModeTest
    # Empty where the heuristic cannot divide the failures.
    splits: list[Split] = field(default_factory=list)
    is_given: bool = False  # Whether the settings gave the ages of the splits.
    group_fits: list[Fit | None] = field(default_factory=list)

    @property
    def groups(self) -> list[LifeTable]:
        """Each mode's table, as the heuristic divides the failures."""
        if not self.splits:
            return []
        return [*(split.early for split in self.splits), self.splits[-1].late]


def separate(
    table: LifeTable, tests: dict[int, ModeTest], settings: Modes, own: ComponentOverrides
) -> Separation | None:
    """Split at the user's ages; failing that, where the most modes that the tests find meet."""
    early_mode = own.early_mode or settings.early_mode
    test = tests.get(len(own.split_ages) + 1)
    if test and (splits := split_in_turn(table, own.split_ages, own.class_width, early_mode)):
        return Separation(test.joint.modes, test, splits, is_given=True)
    if 2 not in tests or not tests[2].rejects_fewer_modes(settings.alpha):
        return None
    found = [
        count
        for count, test in tests.items()
        if count <= settings.max and test.finds_every_mode(settings.alpha)
    ]
    if not found:
        return _weak_subpopulation(tests[2])
    test = tests[max(found)]
    splits = split_in_turn(table, mixing_ages(table, test.joint), own.class_width, early_mode)
    return Separation(test.joint.modes, test, splits)


def _weak_subpopulation(test: ModeTest) -> Separation | None:
    early_failures, late_failures = test.joint.failures
    if test.joint.fraction == 1 or early_failures < late_failures:
        return None
    return Separation(1, test)


def with_group_fits(separations: dict[str, Separation]) -> dict[str, Separation]:
    """Fit a Weibull to every group of every component, all at once."""
    fits = iter(fit_all([group for each in separations.values() for group in each.groups]))
    return {
        name: replace(each, group_fits=[next(fits) for _ in each.groups])
        for name, each in separations.items()
    }
