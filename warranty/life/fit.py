"""Maximum-likelihood fits of life distributions to censored, grouped life tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from warranty.display import html_facts
from warranty.life.draws import generator, normal_draws
from warranty.life.likelihood import shape_and_scale
from warranty.life.maxima import SLOPE_BOUNDS, best_locations, gamma_maximum, maximum_of
from warranty.life.model import Parametric
from warranty.life.optimise import Maximum
from warranty.life.packed import PackedTables, in_packs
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
    estimator: str = field(default="likelihood", repr=False)
    is_shape_known: bool = field(default=False, repr=False)

    @property
    def parameter_count(self) -> int:
        """How many of its parameters were fitted."""
        return 1 if self.is_shape_known else PARAMETERS[self.distribution]

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood

    @property
    def log_shape_error(self) -> float:
        """The standard error of the shape's logarithm, from the observed information."""
        return float(np.sqrt(self._covariance[1, 1]) / self._line[1])

    def _repr_html_(self) -> str:
        facts = {"Shape": self.shape, "Scale": self.scale}
        if self.location:
            facts["Location"] = self.location
        facts |= {"Log likelihood": self.log_likelihood, "AIC": self.aic}
        title = f"{self.distribution.capitalize()} fit, by {self.estimator.replace('-', ' ')}"
        return html_facts(title, {name: f"{value:,.5g}" for name, value in facts.items()})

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
        # How the level moves with the slope; what is left of its error is independent.
        tilt = covariance[0, 1] / covariance[1, 1] if covariance[1, 1] else 0.0
        error = np.sqrt(max(covariance[0, 0] - tilt * covariance[0, 1], 0)) * second
        if not self.distribution.endswith("normal"):
            error = np.log(_gamma_like(error))
        slopes = slope * _gamma_like(self.log_shape_error * first)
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
    return [fits.get(distribution) for fits in fit_distributions(tables, [distribution])]


def fit_distributions(
    tables: Sequence[LifeTable], distributions: Sequence[str]
) -> list[dict[str, Fit]]:
    """Return each table's fits by distribution, leaving out those without a finite maximum."""
    for name in distributions:
        if name not in PARAMETERS:
            raise ValueError(f"Unknown distribution {name!r}: choose from {list(PARAMETERS)}")

    def fit_pack(packed: PackedTables, _: list[int]) -> list[dict[str, Fit]]:
        by_distribution = _fit_each(packed, distributions)
        return [
            {name: fit for name, fits in by_distribution.items() if (fit := fits[number])}
            for number in range(len(packed.ages))
        ]

    found: list[dict[str, Fit]] = [{} for _ in tables]
    shaped = [number for number, table in enumerate(tables) if _has_shape(table)]
    for number, fits in zip(shaped, in_packs([tables[n] for n in shaped], fit_pack), strict=True):
        found[number] = fits
    if "exponential" in distributions:
        for number in set(range(len(tables))) - set(shaped):
            if exponential := _fit_scale(tables[number], "exponential", 1.0):
                found[number] = {"exponential": exponential}
    return found


def fit_known_shape(table: LifeTable, shape: float) -> Fit | None:
    """Fit the scale of a Weibull whose shape is known, as Weibayes does."""
    found = _fit_scale(table, "weibull", shape)
    return found and replace(found, is_shape_known=True)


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
    return has_scale(table) and table.age_from.max() > table.age_to.min()


def _gamma_like(relative_error: Floats) -> Floats:
    """Turn normal errors into factors skewed as a gamma is, by Wilson and Hilferty's cube."""
    return np.maximum(1 + relative_error / 3, 0.25) ** 3


def _fit_scale(table: LifeTable, distribution: str, shape: float) -> Fit | None:
    if not has_scale(table):
        return None
    packed = PackedTables.of([table])
    best = maximum_of(distribution, packed, shape)
    return _fits_at(best, distribution, packed, is_slope_held=True)[0]


def _fit_each(packed: PackedTables, distributions: Sequence[str]) -> dict[str, list[Fit | None]]:
    weibull = maximum_of("weibull", packed)  # The gamma and the location start from it too.
    found = {}
    for name in distributions:
        if name == "weibull3":
            found[name] = _fits_with_location(packed, weibull.parameters)
            continue
        if name == "weibull":
            best = weibull
        elif name == "gamma":
            best = gamma_maximum(packed, weibull.parameters)
        else:
            best = maximum_of(name, packed)
        found[name] = _fits_at(best, name, packed, is_slope_held=name == "exponential")
    return found


def _fits_with_location(packed: PackedTables, weibull_lines: Floats) -> list[Fit | None]:
    locations = best_locations(packed, weibull_lines)
    shifted = packed.from_location(locations)
    fits = _fits_at(maximum_of("weibull3", shifted), "weibull3", shifted, is_slope_held=False)
    return [
        fit and replace(fit, location=float(location))
        for fit, location in zip(fits, locations, strict=True)
    ]


def _fits_at(
    best: Maximum, distribution: str, packed: PackedTables, is_slope_held: bool
) -> list[Fit | None]:
    fits: list[Fit | None] = []
    for number, line in enumerate(best.parameters):
        covariance = _covariance(best.information[number], is_slope_held)
        if covariance is None or not best.converged[number]:
            fits.append(None)
        else:
            value, oldest = best.log_likelihood[number], packed.oldest[number]
            fits.append(fit_of(distribution, line, covariance, value, oldest))
    return fits


def _covariance(information: Floats, is_slope_held: bool) -> Floats | None:
    """Invert the information on a level and a slope, unless they are at no true maximum."""
    (on_level, on_both), (_, on_slope) = information.tolist()
    if is_slope_held:
        return np.array([[1 / on_level, 0], [0, 0]]) if on_level > 0 else None
    determinant = on_level * on_slope - on_both * on_both
    if not (on_level > 0 and determinant > 0):
        return None
    return np.array([[on_slope, -on_both], [-on_both, on_level]]) / determinant
