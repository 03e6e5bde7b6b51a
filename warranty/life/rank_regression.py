"""Rank regression on X with exact median ranks, as Weibull++ does by default."""

from dataclasses import replace

import numpy as np
from scipy.special import betaincinv, ndtri

from warranty.life.fit import Fit, fit
from warranty.life.packed import PackedTables
from warranty.life.table import Floats, LifeTable

RANKED_DISTRIBUTIONS = ("weibull", "lognormal", "normal")
# Tied failures are each a point of their own, up to this many; then evenly spaced stand-ins.
_MAX_POINTS_A_ROW = 200


def can_be_ranked(table: LifeTable, distribution: str) -> bool:
    return distribution in RANKED_DISTRIBUTIONS and not table.has_late_entry


def rank_regression(table: LifeTable, distribution: str = "weibull") -> Fit | None:
    """Fit by least squares of age on rank. Its uncertainty is the likelihood fit's.

    Raises:
        ValueError: For another distribution, or units that enter late, which have no ranks.
    """
    if table.has_late_entry:
        raise ValueError("Rank regression needs every unit watched from age 0: use `fit`")
    if distribution not in RANKED_DISTRIBUTIONS:
        raise ValueError(f"Rank regression fits {RANKED_DISTRIBUTIONS}, not {distribution!r}")
    likeliest = fit(table, distribution)
    if likeliest is None:
        return None
    ages, failing, weights = _median_ranks(table)
    if np.ptp(ages) == 0:
        return None
    packed = PackedTables.of([table])
    relative = ages / packed.oldest[0]
    x = relative - 1 if distribution == "normal" else np.log(relative)
    y = np.log(-np.log1p(-failing)) if distribution == "weibull" else ndtri(failing)
    run, offset = np.polyfit(y, x, 1, w=np.sqrt(weights))
    ranked = likeliest.moved_to(-offset / run, 1 / run)
    with np.errstate(divide="ignore"):
        value = packed.log_likelihood(ranked.curve().cumulative_hazard(packed.ages[0])[None, :])
    return replace(ranked, log_likelihood=float(value[0]), estimator="rank-regression")


def _median_ranks(table: LifeTable) -> tuple[Floats, Floats, Floats]:
    """Return each point's age, median rank and weight, by Johnson's adjusted order numbers.

    Of the `units + 1` ranks, each failure takes the share `1 / (at_risk + 1)` of those still left.
    A point that stands for several tied failures takes the order number of the middle one.
    """
    order = np.lexsort((~table.failed, table.age))
    age, count, failed = table.age[order], table.count[order], table.failed[order]
    at_risk = (table.units - np.cumsum(count) + count)[failed]
    age, count = age[failed], count[failed]
    ranks_left = (table.units + 1) * np.append(1, np.cumprod(1 - count / (at_risk + 1))[:-1])
    points = np.clip(np.rint(count), 1, _MAX_POINTS_A_ROW).astype(int)
    row = np.repeat(np.arange(len(age)), points)
    weight = (count / points)[row]
    within = np.arange(len(row)) - np.repeat(np.cumsum(points) - points, points)
    increments = (within + 0.5) * weight + 0.5
    number = table.units + 1 - ranks_left[row] * (1 - increments / (at_risk[row] + 1))
    return age[row], betaincinv(number, table.units - number + 1, 0.5), weight
