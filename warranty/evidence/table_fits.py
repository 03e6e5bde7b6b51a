"""Fit and test all of a product's life tables together, since arrays are far faster than loops."""

from collections.abc import Callable
from dataclasses import dataclass

from warranty.exposure.correction import Exposure
from warranty.life.fit import PARAMETERS, Fit, fit_all, fit_distributions
from warranty.life.intervals import shape_intervals
from warranty.life.table import LifeTable
from warranty.modes.detect import ModeTest, SplitAges, mode_tests, third_mode_tests
from warranty.modes.separation import Separation, separate, with_group_fits
from warranty.study.product import Product

MIN_FAILURES = 5
_RIVALS = [name for name in PARAMETERS if name != "weibull"]


@dataclass(frozen=True)
class TableFits:
    """What was found in one table. With too few failures, it is the Weibull alone."""

    weibull: Fit
    shape_interval: tuple[float, float]
    rivals: dict[str, Fit]  # By distribution, the Weibull too.
    tests: dict[int, ModeTest]  # By the number of modes tested for.
    separation: Separation | None  # None where one Weibull will do.


def has_enough_failures(table: LifeTable) -> bool:
    return round(table.failures, 6) >= MIN_FAILURES


def fit_tables(product: Product, exposure: Exposure) -> dict[str, TableFits]:
    """Return the fits of each component whose table has a Weibull."""
    tables = {each.name: each.table for each in product.components if each.table}
    weibulls = {
        name: fit.with_shape_variance(exposure.shape_variance_factors.get(name, 1))
        for name, fit in zip(tables, fit_all(list(tables.values())), strict=True)
        if fit
    }
    intervals = shape_intervals(
        [tables[name] for name in weibulls],
        list(weibulls.values()),
        product.settings.analysis.confidence,
    )
    enough = {name: tables[name] for name in weibulls if has_enough_failures(tables[name])}
    rivals = {
        name: {"weibull": weibulls[name], **fits}
        for name, fits in zip(
            enough, fit_distributions(list(enough.values()), _RIVALS), strict=True
        )
    }
    tests = _mode_tests(product, enough)
    separations = _separations(product, tests)
    return {
        name: TableFits(
            weibull, interval, rivals.get(name, {}), tests.get(name, {}), separations.get(name)
        )
        for (name, weibull), interval in zip(weibulls.items(), intervals, strict=True)
    }


def _mode_tests(product: Product, tables: dict[str, LifeTable]) -> dict[str, dict[int, ModeTest]]:
    settings = product.settings.modes
    given = {each.name: each.settings.split_ages for each in product.components}
    found: dict[str, dict[int, ModeTest]] = {name: {} for name in tables}

    def run(
        test_all: Callable[[list[LifeTable], SplitAges], list[ModeTest | None]], names: list[str]
    ) -> None:
        tests = test_all([tables[name] for name in names], [given[name] for name in names])
        for name, test in zip(names, tests, strict=True):
            if test:
                found[name][test.joint.modes] = test

    def may_have_three(name: str) -> bool:
        if given[name]:
            return len(given[name]) == 2
        second = found[name].get(2)
        return settings.max == 3 and bool(second and second.rejects_fewer_modes(settings.alpha))

    run(mode_tests, [name for name in tables if settings.alpha or given[name]])
    run(third_mode_tests, [name for name in tables if may_have_three(name)])
    return found


def _separations(product: Product, tests: dict[str, dict[int, ModeTest]]) -> dict[str, Separation]:
    found = {
        each.name: separate(each.table, tests[each.name], product.settings.modes, each.settings)
        for each in product.components
        if each.table and each.name in tests
    }
    return with_group_fits({name: each for name, each in found.items() if each})
