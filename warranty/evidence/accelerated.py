"""Accelerated life tests: one censored fit across stresses, read at the stress of use."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from warranty.life.batch import Batch
from warranty.life.fit import SLOPE_BOUNDS, Fit, fit_of, maximum_of
from warranty.life.likelihood import objective_of
from warranty.life.optimise import Index, maximise
from warranty.life.table import Floats, LifeTable

BOLTZMANN_EV_PER_KELVIN = 8.617333e-5


@dataclass(frozen=True)
class AcceleratedFit:
    at_use: Fit
    # The activation energy in electronvolts (Arrhenius) or the power (inverse power).
    coefficient: float
    coefficient_error: float
    # Life at the stress of use over life at each tested stress.
    factors: dict[float, float]


def stress_term(acceleration: str, stress: Floats) -> Floats:
    """Return what log life is linear in. Arrhenius stresses are in kelvin."""
    if acceleration == "arrhenius":
        return 1 / (BOLTZMANN_EV_PER_KELVIN * stress)
    if acceleration == "inverse-power":
        return -np.log(stress)
    raise ValueError(
        f'The acceleration must be "arrhenius" or "inverse-power", not {acceleration!r}'
    )


def fit_accelerated(
    tests: Mapping[float, LifeTable],
    acceleration: str,
    use_stress: float,
    distribution: str = "weibull",
) -> AcceleratedFit:
    """Fit a Weibull or lognormal of one shape, whose scale follows the stress.

    Raises:
        ValueError: If the tests do not determine it.
    """
    if distribution not in ("weibull", "lognormal"):
        raise ValueError(
            f"An accelerated test is fitted as weibull or lognormal, not {distribution}"
        )
    if sum(table.failures > 0 for table in tests.values()) < 2:
        raise ValueError("It needs failures at two stresses or more")
    tests = {stress: table for stress, table in tests.items() if table.oldest_age > 0}
    # A stress without failures still counts through its survivors; it gets an empty interval.
    batch = Batch.of(
        [
            table + LifeTable(np.zeros(1), np.array([table.oldest_age]), np.zeros(1))
            for table in tests.values()
        ]
    )
    oldest = float(batch.oldest.max())
    term = stress_term(acceleration, np.array(list(tests))) - stress_term(
        acceleration, np.array(use_stress)
    )
    spread = np.ptp(term)
    # From (level at use, slope, effect of stress) to each stress's own level and slope.
    chain = np.zeros((len(tests), 2, 3))
    chain[:, 0] = np.column_stack(
        [np.ones(len(tests)), np.log(batch.oldest / oldest), term / spread]
    )
    chain[:, 1, 1] = 1
    by_stress, every_stress = objective_of(distribution, batch), np.arange(len(tests))

    def objective(point: Floats, _: Index) -> tuple[Floats, Floats, Floats]:
        value, gradient, information = by_stress(chain @ point[0], every_stress)
        return (
            value.sum(keepdims=True),
            np.einsum("sij,si->j", chain, gradient)[None],
            np.einsum("sij,sik,skl->jl", chain, information, chain)[None],
        )

    pooled = Batch.of([sum(list(tests.values())[1:], next(iter(tests.values())))])
    start = np.array([[maximum_of(distribution, pooled, 1.0).parameters[0, 0], 1, 0]])
    best = maximise(
        objective, start, (-np.inf, SLOPE_BOUNDS[0], -np.inf), (np.inf, SLOPE_BOUNDS[1], np.inf)
    )
    (point,), (information,) = best.parameters, best.information
    at_use = None
    if best.converged[0] and np.linalg.eigvalsh(information).min() > 1e-9:
        covariance = np.linalg.inv(information)
        at_use = fit_of(distribution, point[:2], covariance[:2, :2], best.log_likelihood[0], oldest)
    if at_use is None:
        raise ValueError("Its likelihood has no finite maximum")
    coefficient = -point[2] / point[1] / spread
    gradient = np.array([0, -coefficient / point[1], -1 / point[1] / spread])
    factors = dict(zip(tests, np.exp(-coefficient * term).tolist(), strict=True))
    return AcceleratedFit(
        at_use, float(coefficient), float(np.sqrt(gradient @ covariance @ gradient)), factors
    )
