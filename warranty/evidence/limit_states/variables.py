"""Random loads, strengths and dimensions, each written through a standard normal score."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import gamma, gammaln, log_ndtr, ndtri_exp

from warranty.life.table import Floats

_GUMBEL_SD_IN_SPREADS = np.pi / np.sqrt(6)
_WEIBULL_SHAPES = (0.1, 1e5)
_QUADRATURE_NODES = 48


@dataclass(frozen=True)
class Variable:
    """A distribution, shifted by `location`. Unlike a life, it may be negative.

    | distribution | shape | scale |
    |---|---|---|
    | normal | the standard deviation | the mean |
    | lognormal | sigma | the median |
    | weibull | the shape | the scale |
    | gumbel, of largest values | the spread, 1 over the rate | the mode |
    """

    distribution: str
    shape: float
    scale: float
    location: float = 0.0

    @classmethod
    def of_moments(
        cls, distribution: str, mean: float, sd: float, location: float = 0.0
    ) -> "Variable":
        """Return the variable whose mean, its location included, and deviation these are.

        Raises:
            ValueError: If the distribution cannot have them.
        """
        excess = mean - location
        if distribution == "normal":
            return cls(distribution, sd, excess, location)
        if distribution == "gumbel":
            spread = sd / _GUMBEL_SD_IN_SPREADS
            return cls(distribution, spread, excess - np.euler_gamma * spread, location)
        if excess <= 0:
            raise ValueError(f"a {distribution} variable's mean must be above {location:g}")
        log_second_moment = np.log1p((sd / excess) ** 2)  # Of the variable over its mean.
        if distribution == "lognormal":
            median = excess * np.exp(-log_second_moment / 2)
            return cls(distribution, np.sqrt(log_second_moment), median, location)

        def misfit(shape: float) -> float:
            return _weibull_log_second_moment(shape) - log_second_moment

        if misfit(_WEIBULL_SHAPES[0]) * misfit(_WEIBULL_SHAPES[1]) > 0:
            raise ValueError("no Weibull of a usable shape has this mean and sd")
        shape = brentq(misfit, *_WEIBULL_SHAPES)
        return cls(distribution, shape, excess / gamma(1 + 1 / shape), location)

    @property
    def mean(self) -> float:
        return float(self.location + self._moments()[0])

    @property
    def sd(self) -> float:
        return float(self._moments()[1])

    @np.errstate(divide="ignore", over="ignore")
    def at_scores(self, scores: Floats) -> Floats:
        """Return the values that are as rare as these standard normal scores."""
        match self.distribution:
            case "normal":
                values = self.scale + self.shape * scores
            case "lognormal":
                values = self.scale * np.exp(self.shape * scores)
            case "weibull":
                values = self.scale * (-log_ndtr(-scores)) ** (1 / self.shape)
            case _:
                values = self.scale - self.shape * np.log(-log_ndtr(scores))
        return self.location + values

    @np.errstate(divide="ignore", over="ignore")
    def scores_of(self, values: Floats) -> Floats:
        """Return the inverse of `at_scores`; minus infinity below the least possible value."""
        excess = values - self.location
        match self.distribution:
            case "normal":
                return (excess - self.scale) / self.shape
            case "lognormal":
                return np.log(np.maximum(excess, 0) / self.scale) / self.shape
            case "weibull":
                return -ndtri_exp(-((np.maximum(excess, 0) / self.scale) ** self.shape))
        return ndtri_exp(-np.exp((self.scale - excess) / self.shape))

    @np.errstate(over="ignore")
    def _moments(self) -> tuple[float, float]:
        """Return the mean, less the location, and the standard deviation."""
        match self.distribution:
            case "normal":
                return self.scale, self.shape
            case "lognormal":
                mean = self.scale * np.exp(self.shape**2 / 2)
                return mean, mean * np.sqrt(np.expm1(self.shape**2))
            case "weibull":
                mean = self.scale * gamma(1 + 1 / self.shape)
                return mean, mean * np.sqrt(np.expm1(_weibull_log_second_moment(self.shape)))
        return self.scale + np.euler_gamma * self.shape, self.shape * _GUMBEL_SD_IN_SPREADS


def score_correlation(one: Variable, other: Variable, correlation: float) -> float:
    """Return the correlation between scores that gives two variables this one (Nataf).

    Raises:
        ValueError: If their distributions cannot be so closely correlated.
    """
    nodes, weights = np.polynomial.hermite_e.hermegauss(_QUADRATURE_NODES)
    weights = weights / weights.sum()
    first = (one.at_scores(nodes) - one.mean) / one.sd

    def between_values(of_scores: float) -> float:
        scores = of_scores * nodes[:, None] + np.sqrt(1 - of_scores**2) * nodes
        second = (other.at_scores(scores) - other.mean) / other.sd
        return float((weights * first) @ second @ weights)

    least, most = between_values(-1), between_values(1)
    if not least < correlation < most:
        raise ValueError(f"their distributions allow only {least:.3f} to {most:.3f}")
    return float(brentq(lambda of_scores: between_values(of_scores) - correlation, -1, 1))


def _weibull_log_second_moment(shape: float) -> float:
    return float(gammaln(1 + 2 / shape) - 2 * gammaln(1 + 1 / shape))
