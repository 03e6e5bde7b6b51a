"""Fit and test all of a product's life tables together, since arrays are far faster than loops."""

from dataclasses import dataclass, field

from warranty.exposure.correction import Exposure
from warranty.life.fit import PARAMETERS, Fit, fit_all
from warranty.life.intervals import shape_intervals
from warranty.life.table import LifeTable
from warranty.modes.detect import ModeTest, mode_tests
from warranty.modes.two_modes import Groups, split_of
from warranty.study.product import Product

MIN_FAILURES = 5


@dataclass
class TableFits:
    """What was found in one table. With too few failures, it is the Weibull alone."""

    weibull: Fit
    shape_interval: tuple[float | None, float | None] = (None, None)
    rivals: dict[str, Fit] = field(default_factory=dict)  # By distribution, the Weibull too.
    test: ModeTest | None = None
    groups: Groups | None = None


def fit_tables(product: Product, exposure: Exposure) -> dict[str, TableFits]:
    """Return the fits of each component whose table has a Weibull."""
    tables = {each.name: each.table for each in product.components if each.table}
    found = {
        name: TableFits(fit.with_shape_variance(exposure.shape_variance_factors.get(name, 1)))
        for name, fit in zip(tables, fit_all(list(tables.values())), strict=True)
        if fit
    }
    intervals = shape_intervals(
        [tables[name] for name in found],
        [fits.weibull for fits in found.values()],
        product.settings.analysis.confidence,
    )
    for fits, interval in zip(found.values(), intervals, strict=True):
        fits.shape_interval = interval
    enough = {
        name: tables[name] for name in found if round(tables[name].failures, 6) >= MIN_FAILURES
    }
    _add_rivals(enough, found)
    _add_modes(product, enough, found)
    return found


def _add_rivals(tables: dict[str, LifeTable], found: dict[str, TableFits]) -> None:
    for name in tables:
        found[name].rivals["weibull"] = found[name].weibull
    for distribution in list(PARAMETERS)[1:]:
        for name, fit in zip(tables, fit_all(list(tables.values()), distribution), strict=True):
            found[name].rivals |= {distribution: fit} if fit else {}


def _add_modes(product: Product, tables: dict[str, LifeTable], found: dict[str, TableFits]) -> None:
    tested = [
        each
        for each in product.components
        if each.name in tables and (product.settings.modes.alpha or each.settings.split_at)
    ]
    tests = mode_tests(
        [tables[each.name] for each in tested], [each.settings.split_at for each in tested]
    )
    splits = {}
    for each, test in zip(tested, tests, strict=True):
        found[each.name].test = test
        if test and (split := split_of(product, each, tables[each.name], test)):
            splits[each.name] = split
    fits = iter(fit_all([group for each in splits.values() for group in (each.early, each.late)]))
    for name, split in splits.items():
        found[name].groups = Groups(split, (next(fits), next(fits)))
