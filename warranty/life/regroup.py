"""Other groupings of one life table, for tests that rounding or sheer size would upset."""

import numpy as np

from warranty.life.table import Floats, LifeTable

_MAX_AGES = 128
_COARSE_AGES = 64


def resolution(table: LifeTable) -> float:
    """Return how finely failure ages are known: their usual interval, or their lattice; else 0."""
    widths = (table.age_to - table.age_from)[table.failed]
    if len(widths) and np.median(widths) > 0:
        return float(np.median(widths))
    exact = table.age_from == table.age_to
    ages = np.unique(table.age_from[exact])
    # Ages that are often tied were rounded, and the smallest gap is what they were rounded to.
    if len(ages) < 2 or table.count[exact].sum() < 1.5 * len(ages):
        return 0.0
    return float(np.diff(ages).min())


def unrounded(table: LifeTable) -> list[LifeTable]:
    """Return the readings of a table whose tied exact ages are really intervals.

    The first has ages rounded to the nearest step, the second rounded up. Left as they are,
    ties look like spikes of risk. Any other table has one reading: itself.
    """
    exact = table.age_from == table.age_to
    if table.count[exact].sum() <= table.failures / 2 or not (step := resolution(table)):
        return [table]

    def reading(shift: float) -> LifeTable:
        start = np.where(exact, table.age_from - step + shift, table.age_from)
        start = np.maximum(np.where(table.failed, start, start + shift), 0)
        end = np.where(exact, table.age_to + shift, table.age_to)
        # A failure in the unit's own first period was written as (0, step].
        end = np.where(~exact & (start == 0) & np.isclose(end, step), step - shift, end)
        # A unit that enters at a step was running at it, and is read as running units are.
        entry = np.where(table.entry > 0, np.minimum(table.entry + shift, start), 0)
        return snapped(LifeTable(start, end, table.count, entry), step * 1e-4)

    return [reading(step / 2), reading(0)]


def snapped(table: LifeTable, tolerance: float) -> LifeTable:
    """Make ages equal that differ only by rounding, and merge their rows."""
    ages = table.distinct_ages
    kept = ages[np.diff(ages, prepend=-np.inf) > tolerance]

    def snap(values: Floats) -> Floats:
        return kept[np.searchsorted(kept, values, side="right") - 1]

    age_to = np.where(table.failed, snap(table.age_to), np.inf)
    return LifeTable(snap(table.age_from), age_to, table.count, snap(table.entry)).merged()


def has_wide_overlaps(table: LifeTable) -> bool:
    """Say whether most failures are so loosely dated that no class of age can hold them."""
    ages, failures = table.distinct_ages, table.where(table.failed)
    spanned = np.searchsorted(ages, failures.age_to) - np.searchsorted(ages, failures.age_from)
    wide = (spanned > 2) & (failures.age_to - failures.age_from > table.oldest_age / 4)
    return bool(failures.count[wide].sum() > table.failures / 2)


def failures_up_to(table: LifeTable, ages: Floats) -> Floats:
    """Return the failures by each ascending age, an interval's spread evenly over it."""
    exact = table.where(table.age_from == table.age_to)
    counts = np.bincount(np.searchsorted(ages, exact.age_to), exact.count, len(ages) + 1)
    total = np.cumsum(counts)[:-1].astype(float)
    spread = table.where(table.failed & (table.age_from < table.age_to))
    if len(spread.count):
        density = spread.count / (spread.age_to - spread.age_from)
        knots, at = np.unique(np.append(spread.age_from, spread.age_to), return_inverse=True)
        rate = np.cumsum(np.bincount(at, np.append(density, -density)))[:-1]
        total += np.interp(ages, knots, np.append(0, np.cumsum(rate * np.diff(knots))))
    return total


def coarsened(table: LifeTable) -> LifeTable:
    """Return a table of many ages in about 64 classes, and a small one as it is."""
    if len(table.count) <= _MAX_AGES:
        return table
    ages = table.distinct_ages
    if len(ages) <= _MAX_AGES or not table.failures or has_wide_overlaps(table):
        return table
    # Classes are narrow where failures are dense, and nowhere very wide.
    progress = failures_up_to(table, ages) / table.failures + ages / ages[-1]
    chosen = np.searchsorted(progress, np.linspace(0, 2, _COARSE_AGES + 1))
    edges = ages[np.unique(np.minimum(np.append(chosen, len(ages)), len(ages) - 1))]
    edges = np.union1d(edges, [table.youngest_age])
    failed = np.diff(failures_up_to(table, edges))
    classes = LifeTable(edges[:-1], edges[1:], np.where(failed > 1e-6, failed, 0))
    running = table.where(~table.failed)
    coarse = (classes + LifeTable.running(edges, onto(edges, running.age, running.count))).merged()
    if table.has_late_entry:
        return _with_entries(coarse, edges, onto(edges, table.entry, table.count))
    return coarse


def _with_entries(table: LifeTable, ages: Floats, entering: Floats) -> LifeTable:
    """Share the units entering at each ascending age among a sorted table's rows.

    The first to enter are the first to leave. Any other sharing would have the same likelihood.
    """
    left, entered = np.cumsum(table.count), np.cumsum(entering)
    cuts = np.union1d(left, entered[entered < left[-1]])
    count = np.diff(cuts, prepend=0)
    middles = cuts - count / 2
    row = np.searchsorted(left, middles)
    entry = ages[np.searchsorted(entered[:-1], middles)]
    age_from = table.age_from[row]
    return LifeTable(age_from, table.age_to[row], count, np.minimum(entry, age_from)).merged()


def onto(grid: Floats, ages: Floats, count: Floats) -> Floats:
    """Share each count between the two grid ages around it, keeping the mean age."""
    position = np.interp(ages, grid, np.arange(len(grid)))
    below = position.astype(np.intp)
    upper_share = count * (position - below)
    size = len(grid) + 1
    shared = np.bincount(below, count - upper_share, size) + np.bincount(
        below + 1, upper_share, size
    )
    return shared[:-1].astype(float)
