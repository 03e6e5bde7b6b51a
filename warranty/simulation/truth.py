"""The true life of a simulated component."""

from dataclasses import dataclass

import numpy as np

from warranty.life.distributions import cumulative_hazard
from warranty.life.model import LifeModel
from warranty.life.table import Floats

KINDS = ("one mode", "weak sub-population", "early plus wear-out")


@dataclass(frozen=True)
class Truth(LifeModel):
    """`R(t) = (1 - early_fraction * F_early(t)) * (1 - F(t))`, both Weibull."""

    kind: str
    shape: float
    scale: float
    early_fraction: float = 0.0
    early_shape: float = 1.0
    early_scale: float = 1.0

    def cumulative_hazard(self, ages: Floats) -> Floats:
        early = np.expm1(-cumulative_hazard("weibull", ages, self.early_shape, self.early_scale))
        return cumulative_hazard("weibull", ages, self.shape, self.scale) - np.log1p(
            self.early_fraction * early
        )


def draw_truth(kind: str, failing: float, warranty: float, rng: np.random.Generator) -> Truth:
    """Draw a life of this kind, of which about `failing` fail within the warranty."""
    hazard = -np.log1p(-failing)

    def weibull(least_shape: float, most_shape: float, share: float) -> tuple[float, float]:
        shape = rng.uniform(least_shape, most_shape)
        return shape, warranty * (share * hazard) ** (-1 / shape)

    if kind == "weak sub-population":
        return Truth(
            kind, *weibull(1.2, 2.5, 0.6), 0.4 * failing, rng.uniform(1.5, 3), rng.uniform(2, 4)
        )
    if kind == "early plus wear-out":
        return Truth(kind, *weibull(3.5, 5, 0.65), 1.0, *weibull(0.5, 0.8, 0.35))
    return Truth(kind, *weibull(0.7, 2.5, 1))
