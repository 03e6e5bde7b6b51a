"""Maximum-likelihood fits of life distributions to censored, grouped life tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from scipy.special import gammaln, ndtri

from warranty.life.batch import Batch, in_batches
from warranty.life.draws import generator, normal_draws
from warranty.life.likelihood import gamma_likelihood, objective_of, shape_and_scale
from warranty.life.model import Parametric
from warranty.life.optimise import Maximum, maximise
from warranty.life.table import Floats, LifeTable

# The distributions that can be fitted, and how many parameters each has.
PARAMETERS = {
    "weibull": 2,
    "exponential": 1,
    "lognormal": 2,
    "normal": 2,
    "gamma": 2,
    "weibull3": 3,
}
# A maximum on one of these bounds is no maximum.
SLOPE_BOUNDS = (1e-2, 1e4)
_LOWER, _UPPER = (-np.inf, SLOPE_BOUNDS[0]), (np.inf, SLOPE_BOUNDS[1])
# Where a location is first looked for, as shares of the youngest failure's age.
_LOCATION_SHARES = np.array([0, 0.25, 0.5, 0.7, 0.85, 0.93, 0.97, 0.99, 0.997, 0.999])


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted distribution. `Parametric` says what its shape and scale mean."""

    distribution: str
    shape: float
    scale: float
    location: float
    log_likelihood: float
    # The level and slope that it was fitted in, their covariance, and the age where x is 0.
    _line: Floats = field(repr=False)
    _covariance: Floats = field(repr=False)
    _oldest: float = field(repr=False)

    @property
    def aic(self) -> float:
        return 2 * PARAMETERS[self.distribution] - 2 * self.log_likelihood

    @property
    def log_shape_error(self) -> float:
        """The standard error of the shape's logarithm, from the observed information."""
        return float(np.sqrt(self._covariance[1, 1]) / self._line[1])

    def curve(self) -> Parametric:
        """Return the fitted distribution, without uncertainty."""
        return Parametric(self.distribution, self.shape, self.scale, self.location)

    def model(self, rng: np.random.Generator | None = None) -> Parametric:
        """Return the fitted distribution with draws of its uncertainty.

        The slope, and the hazard at the age where the two are uncorrelated, have likelihoods
        shaped like a gamma's. Drawing their cube roots as normal follows those closely, down
        to a handful of failures.
        """
        (level, slope), covariance = self._line, self._covariance
        first, second = normal_draws(rng or generator(), 2).T
        tilt = covariance[0, 1] / covariance[1, 1] if covariance[1, 1] else 0.0
        error = np.sqrt(max(covariance[0, 0] - tilt * covariance[0, 1], 0)) * second
        if not self.distribution.endswith("normal"):
            error = np.log(_cubed(error))
        slopes = slope * _cubed(self.log_shape_error * first)
        levels = level + tilt * (slopes - slope) + error
        shapes, scales = shape_and_scale(self.distribution, levels, slopes, self._oldest)
        draws = np.column_stack([shapes, np.clip(scales, 1e-300, 1e300)])
        return replace(self.curve(), parameter_draws=draws)

    def with_shape_variance(self, factor: float) -> "Fit":
        """Return the fit with its shape less certain, for ages that were partly inferred."""
        along = self._covariance[1] / np.sqrt(self._covariance[1, 1] or 1)
        return replace(self, _covariance=self._covariance + (factor - 1) * np.outer(along, along))

    def moved_to(self, level: float, slope: float) -> "Fit":
        """Return another line on the same paper, with the same uncertainty."""
        line = np.array([level, slope])
        shape, scale = shape_and_scale(self.distribution, line[0], line[1], self._oldest)
        return replace(self, shape=float(shape), scale=float(scale), _line=line)


def fit(table: LifeTable, distribution: str = "weibull") -> Fit | None:
    """Fit a distribution, or return None where the likelihood has no finite maximum."""
    return fit_all([table], distribution)[0]


def fit_all(tables: Sequence[LifeTable], distribution: str = "weibull") -> list[Fit | None]:
    """Fit a distribution to many tables at once."""
    if distribution not in PARAMETERS:
        raise ValueError(f"Unknown distribution {distribution!r}: choose from {list(PARAMETERS)}")
    is_possible = has_scale if distribution == "exponential" else _has_shape
    possible = [number for number, table in enumerate(tables) if is_possible(table)]
    found = in_batches([tables[n] for n in possible], lambda batch, _: _fit(distribution, batch))
    fits = dict(zip(possible, found, strict=True))
    return [fits.get(number) for number in range(len(tables))]


def fit_of(
    distribution: str, line: Floats, covariance: Floats, log_likelihood: float, oldest: float
) -> Fit | None:
    """Return the fit that a line stands for, unless its parameters are out of range."""
    shape, scale = map(float, shape_and_scale(distribution, line[0], line[1], oldest))
    if not (SLOPE_BOUNDS[0] < line[1] < SLOPE_BOUNDS[1] and 0 < scale < 1e300):
        return None
    return Fit(distribution, shape, scale, 0.0, float(log_likelihood), line, covariance, oldest)


def has_scale(table: LifeTable) -> bool:
    """Say whether some unit failed, and some unit is known to have worked for a while."""
    return table.failures > 0 and bool((table.age_from > table.entry).any())


def _has_shape(table: LifeTable) -> bool:
    # If one age could be every failure's, with no unit known to outlive it, an ever steeper
    # curve through that age fits ever better.
    return table.failures > 0 and table.age_from.max() > table.age_to.min()


def _cubed(relative_error: Floats) -> Floats:
    return np.maximum(1 + relative_error / 3, 0.25) ** 3


def _fit(distribution: str, batch: Batch) -> list[Fit | None]:
    location = np.zeros(len(batch.ages))
    if distribution == "weibull3":
        location = _best_location(batch)
        batch = _shifted(batch, location)
    best = _best_weibull(batch) if distribution == "weibull" else maximum_of(distribution, batch)
    fits: list[Fit | None] = []
    for number, ((a, b), (_, c)) in enumerate(best.information.tolist()):
        found = None
        if best.converged[number] and a > 0 and (a * c > b * b or distribution == "exponential"):
            if distribution == "exponential":
                covariance = np.array([[1 / a, 0], [0, 0]])
            else:
                covariance = np.array([[c, -b], [-b, a]]) / (a * c - b * b)
            line, value = best.parameters[number], best.log_likelihood[number]
            found = fit_of(distribution, line, covariance, value, batch.oldest[number])
        if found and location[number]:
            found = replace(found, location=float(location[number]))
        fits.append(found)
    return fits


def maximum_of(distribution: str, batch: Batch, slope: Floats | float | None = None) -> Maximum:
    """Maximise a family's likelihood, with the slope held fixed if one is given."""
    slope = 1.0 if distribution == "exponential" else slope
    start = np.ones((len(batch.ages), 2))
    lower, upper = start * _LOWER, start * _UPPER
    if distribution == "gamma":
        return maximise(objective_of("gamma", batch), _gamma_start(batch), lower, upper, 1e-7, 60)
    if slope is not None:
        start[:, 1] = lower[:, 1] = upper[:, 1] = slope
    elif distribution == "weibull":
        start[:, 1] = _rough_shape(batch)
    start[:, 0] = _rough_level(batch, start[:, 1:])
    if distribution.endswith("normal"):
        start[:, 0] = ndtri(np.minimum(-np.expm1(-np.exp(start[:, 0])), 0.9))
    return maximise(objective_of(distribution, batch), start, lower, upper)


@lru_cache(maxsize=4)  # Other distributions, and the test for two modes, start from it.
def _best_weibull(batch: Batch) -> Maximum:
    return maximum_of("weibull", batch)


def _rough_shape(batch: Batch) -> Floats:
    """Return the shape from the area under the empirical hazard, `1 / (shape + 1)` of its box."""
    at_risk = batch.at_risk()
    rows = np.arange(len(at_risk))[:, None]
    steps = batch.failed / np.maximum(at_risk[rows, batch.start], 1e-300)
    ages = batch.ages[rows, batch.start] + batch.ages[rows, batch.end]
    mean = (steps * ages).sum(axis=1) / (2 * batch.oldest * steps.sum(axis=1))
    return np.minimum(np.maximum(mean / (1.000001 - mean), 0.3), 5)


def _rough_level(batch: Batch, slope: Floats) -> Floats:
    """Return the log of failures over exposure: the best level, were every failure exact."""
    curve = (batch.ages / batch.ages[:, -1:]) ** slope
    exposure = (batch.survived * curve).sum(axis=1)
    exposure += (batch.failed * batch.across_intervals(curve)).sum(axis=1) / 2
    return np.log(batch.failed.sum(axis=1) / exposure)


def _gamma_start(batch: Batch) -> Floats:
    """Start from the Weibull's early tail or from its moments, whichever is likelier."""
    tail = _best_weibull(batch).parameters
    level, slope = tail.T
    with np.errstate(all="ignore"):
        log_mean = gammaln(1 + 1 / slope) - level / slope
        shape = 1 / np.expm1(gammaln(1 + 2 / slope) - 2 * gammaln(1 + 1 / slope))
        moments = np.column_stack([shape * (np.log(shape) - log_mean) - gammaln(shape + 1), shape])
        by_tail, by_moments = (
            np.nan_to_num(gamma_likelihood(batch, start), nan=-np.inf) for start in (tail, moments)
        )
    return np.where((by_moments > by_tail)[:, None], moments, tail)


def _shifted(batch: Batch, location: Floats) -> Batch:
    return replace(batch, ages=np.maximum(batch.ages - location[:, None], 0))


def _best_location(batch: Batch) -> Floats:
    """Return the location at the highest local maximum of its profile likelihood, or 0.

    With a shape under 1 the likelihood rises without bound as the location nears the youngest
    exact failure, so that end of the range never counts as a maximum.
    """
    tables = np.arange(len(batch.ages))
    youngest = np.min(batch.end, axis=1, where=batch.failed > 0, initial=batch.ages.shape[1])
    grid = batch.ages[tables, youngest][:, None] * _LOCATION_SHARES
    location, lines = np.zeros(len(tables)), _best_weibull(batch).parameters.copy()
    for zoom in range(4):
        repeated = tables.repeat(grid.shape[1])
        objective = objective_of("weibull", _shifted(batch.take(repeated), grid.ravel()))
        found = maximise(objective, lines[repeated], _LOWER, _UPPER, tolerance=1e-6)
        profile = found.log_likelihood.reshape(grid.shape)
        if zoom == 0:
            still_rising = profile < np.roll(profile, -1, axis=1)
            still_rising[:, -1] = True
            profile[still_rising] = -np.inf
        best, row = np.nan_to_num(profile, nan=-np.inf).argmax(axis=1), np.arange(len(tables))
        location[tables], lines[tables] = (
            grid[row, best],
            found.parameters[row * grid.shape[1] + best],
        )
        left = grid[row, np.maximum(best - 1, 0)]
        right = grid[row, np.minimum(best + 1, grid.shape[1] - 1)]
        inside = location[tables] > 0
        tables, grid = tables[inside], np.linspace(left, right, 7, axis=1)[inside]
        if not len(tables):
            break
    return location
