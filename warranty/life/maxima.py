"""Find each family's highest likelihood, for many tables at once, from a good first guess.

A fit here is a line, `(level, slope)`, as `likelihood.py` defines it.
"""

import numpy as np
from scipy.special import gammaln, ndtri

from warranty.life.likelihood import gamma_likelihood, objective_of
from warranty.life.optimise import Maximum, maximise
from warranty.life.packed import PackedTables
from warranty.life.table import Floats

# A maximum on one of these bounds is no maximum.
SLOPE_BOUNDS = (1e-2, 1e4)
LOWEST_LINE, HIGHEST_LINE = (-np.inf, SLOPE_BOUNDS[0]), (np.inf, SLOPE_BOUNDS[1])
# Where a location is first looked for, as shares of the youngest failure's age.
_LOCATION_SHARES = np.array([0, 0.25, 0.5, 0.7, 0.85, 0.93, 0.97, 0.99, 0.997, 0.999])
# It is then looked for between the best one's neighbours: so many times, at so many places.
_ZOOMS, _LOCATIONS_IN_A_ZOOM = 3, 7


def maximum_of(
    distribution: str, packed: PackedTables, slope: Floats | float | None = None
) -> Maximum:
    """Maximise any family's likelihood but the gamma's, holding the slope if one is given."""
    slope = 1.0 if distribution == "exponential" else slope
    start = np.ones((len(packed.ages), 2))
    lower, upper = np.full(start.shape, LOWEST_LINE), np.full(start.shape, HIGHEST_LINE)
    if slope is not None:
        start[:, 1] = lower[:, 1] = upper[:, 1] = slope
    elif distribution == "weibull":
        start[:, 1] = _rough_shape(packed)
    start[:, 0] = _rough_level(packed, start[:, 1:])
    if distribution.endswith("normal"):
        failed_by_oldest = -np.expm1(-np.exp(start[:, 0]))
        start[:, 0] = ndtri(np.minimum(failed_by_oldest, 0.9))
    return maximise(objective_of(distribution, packed), start, lower, upper)


def _rough_shape(packed: PackedTables) -> Floats:
    """Guess a Weibull's shape from the steps of the empirical cumulative hazard.

    Their mean age, as a share of the oldest, is `shape / (shape + 1)` for a Weibull.
    """
    tables = np.arange(len(packed.ages))[:, None]
    steps = packed.failed / np.maximum(packed.at_risk()[tables, packed.start], 1e-300)
    mean_share = (steps * packed.midpoints()).sum(axis=1) / (packed.oldest * steps.sum(axis=1))
    return np.clip(mean_share / (1.000001 - mean_share), 0.3, 5)


def _rough_level(packed: PackedTables, slope: Floats) -> Floats:
    """Return the log of failures over exposure: the best level, were every failure exact."""
    curve = (packed.ages / packed.ages[:, -1:]) ** slope
    exposure = (packed.survived * curve).sum(axis=1)
    exposure += (packed.failed * packed.across_intervals(curve)).sum(axis=1) / 2
    return np.log(packed.failed.sum(axis=1) / exposure)


def gamma_maximum(packed: PackedTables, weibull_lines: Floats) -> Maximum:
    """Start from the gamma with the Weibull's early tail, or with its moments if that is likelier.

    The first has the Weibull's own line. The derivatives are numerical, so the tolerance is loose.
    """
    with np.errstate(all="ignore"):
        same_moments = _gamma_of_same_moments(weibull_lines)
        by_tail = np.nan_to_num(gamma_likelihood(packed, weibull_lines), nan=-np.inf)
        by_moments = np.nan_to_num(gamma_likelihood(packed, same_moments), nan=-np.inf)
    start = np.where((by_moments > by_tail)[:, None], same_moments, weibull_lines)
    objective = objective_of("gamma", packed)
    return maximise(objective, start, LOWEST_LINE, HIGHEST_LINE, tolerance=1e-7, iterations=60)


def _gamma_of_same_moments(weibull_lines: Floats) -> Floats:
    level, slope = weibull_lines.T
    log_mean = gammaln(1 + 1 / slope) - level / slope
    variance_over_squared_mean = np.expm1(gammaln(1 + 2 / slope) - 2 * gammaln(1 + 1 / slope))
    shape = 1 / variance_over_squared_mean
    log_scale = log_mean - np.log(shape)
    return np.column_stack([-shape * log_scale - gammaln(shape + 1), shape])


def best_locations(packed: PackedTables, weibull_lines: Floats) -> Floats:
    """Return each location at the highest local maximum of its profile likelihood, or 0.

    With a shape under 1 the likelihood rises without bound as the location nears the youngest
    exact failure, so that end of the range never counts as a maximum.
    """
    locations, lines = np.zeros(len(packed.ages)), weibull_lines.copy()
    searched = np.arange(len(packed.ages))
    youngest = np.min(packed.end, axis=1, where=packed.failed > 0, initial=packed.ages.shape[1])
    tried = packed.ages[searched, youngest][:, None] * _LOCATION_SHARES
    for zoom in range(1 + _ZOOMS):
        profile, fitted = _profile(packed.take(searched), tried, lines[searched])
        if zoom == 0:
            is_still_rising = profile < np.roll(profile, -1, axis=1)
            is_still_rising[:, -1] = True
            profile[is_still_rising] = -np.inf
        row, best = np.arange(len(searched)), np.nan_to_num(profile, nan=-np.inf).argmax(axis=1)
        locations[searched], lines[searched] = tried[row, best], fitted[row, best]

        before = tried[row, np.maximum(best - 1, 0)]
        after = tried[row, np.minimum(best + 1, tried.shape[1] - 1)]
        goes_on = locations[searched] > 0
        if not goes_on.any():
            break
        searched = searched[goes_on]
        tried = np.linspace(before[goes_on], after[goes_on], _LOCATIONS_IN_A_ZOOM, axis=1)
    return locations


def _profile(packed: PackedTables, locations: Floats, starts: Floats) -> tuple[Floats, Floats]:
    """Fit a Weibull from each of `(tables, locations)`. Return the log-likelihoods and lines."""
    table_of_each = np.arange(len(locations)).repeat(locations.shape[1])
    objective = objective_of("weibull", packed.take(table_of_each).from_location(locations.ravel()))
    best = maximise(objective, starts[table_of_each], LOWEST_LINE, HIGHEST_LINE, tolerance=1e-6)
    return (
        best.log_likelihood.reshape(locations.shape),
        best.parameters.reshape(*locations.shape, 2),
    )
