"""Expert opinion on wear-out, after Bonetti (2009): Delphi rounds and the combined curve."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from warranty.life.distributions import cumulative_hazard
from warranty.life.draws import DRAWS, Draws, generator
from warranty.life.model import AtOnce, LifeModel
from warranty.life.table import Floats

# The ages at which 98%, 50% and 2% still work.
QUESTIONS = ("t98", "t50", "t02")
# The cumulative hazards at the last two.
_HAZARDS = np.log([2, 50])


class Conflict(ValueError):
    """The experts' answers cannot be squared with the claims."""


@dataclass(frozen=True)
class Delphi:
    q1: float
    median: float
    q3: float
    consensus: float  # 1 less the quartiles' range over the whole range.

    @property
    def relative_spread(self) -> float:
        return (self.q3 - self.q1) / self.median


def delphi(answers: ArrayLike) -> Delphi:
    """Sum up one round's answers to one question."""
    values = np.asarray(answers, dtype=float)
    q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75], method="averaged_inverted_cdf").tolist()
    whole_range = float(np.ptp(values))
    consensus = 1 - (q3 - q1) / whole_range if whole_range else 1.0
    return Delphi(q1, median, q3, consensus)


@dataclass(frozen=True, eq=False)
class WithOpinion(LifeModel):
    """Early life times a wear-out Weibull that starts at t98, through the t50 and t02 given."""

    early: LifeModel
    start: float
    shape: float
    scale: float
    # For each draw, the answers of one expert.
    panel: Floats

    @property
    def wear_out(self) -> "WithOpinion":
        """The wear-out alone."""
        return replace(self, early=AtOnce())

    def cumulative_hazard(self, ages: Floats) -> Floats:
        wear = cumulative_hazard("weibull", ages, self.shape, self.scale, self.start)
        return self.early.cumulative_hazard(ages) + wear

    def hazard_draws(self, ages: Floats) -> Draws:
        def wear_at_ages(terms: Floats) -> Floats:
            solvable, shape, scale = np.hsplit(terms, 3)
            wear = cumulative_hazard("weibull", ages, shape, scale, self.panel[:, :1])
            return np.where(solvable, wear, 0)

        return self.early.hazard_draws(ages) + self._drawn_terms.map(wear_at_ages)

    @cached_property
    def _drawn_terms(self) -> Draws:
        """For each draw: whether its expert's answers can be met, and the shape and scale."""
        asked, positions = np.unique(self.panel[:, 1:], return_inverse=True)

        def solved(early: Floats) -> Floats:
            early = np.broadcast_to(early, (DRAWS, len(asked)))
            at_own_answers = np.take_along_axis(early, positions.reshape(DRAWS, 2), axis=1)
            return np.column_stack(_wear_out(self.panel, at_own_answers))

        return self.early.hazard_draws(asked).map(solved)


def with_opinion(
    early: LifeModel, answers: ArrayLike, rng: np.random.Generator | None = None
) -> WithOpinion:
    """Add wear-out to a model. `answers` holds t98, t50 and t02, a row for each expert.

    The curve follows the medians, and each draw follows one expert.

    Raises:
        Conflict: If the model alone already fails sooner than the experts say.
    """
    panel = np.atleast_2d(np.asarray(answers, dtype=float))
    medians = np.median(panel, axis=0)
    if not 0 < medians[0] < medians[1] < medians[2]:
        raise ValueError("Answers must rise: 0 < t98 < t50 < t02")
    alone = early.cumulative_hazard(medians[1:])
    solvable, shape, scale = _wear_out(medians[None, :], alone[None, :])
    if not solvable[0]:
        half, last = np.exp(-alone)
        raise Conflict(
            f"The experts expect 50% to work at {medians[1]:g} and 2% at {medians[2]:g}, but"
            f" without any wear-out the data leave {half:.1%} and {last:.1%}."
        )
    chosen = (rng or generator()).permutation(DRAWS) % len(panel)
    return WithOpinion(early, float(medians[0]), float(shape[0]), float(scale[0]), panel[chosen])


def _wear_out(answers: Floats, early: Floats) -> tuple[np.ndarray, Floats, Floats]:
    """Solve for the Weibull that supplies the hazard still missing at t50 and t02.

    Each row of `answers` has its row of `early`, the hazards at those two ages without wear-out.
    Returns whether each row has a solution, and its shape and scale.
    """
    missing = _HAZARDS - early
    solvable = (missing[:, 0] > 0) & (missing[:, 1] > missing[:, 0])
    at_t50, at_t02 = np.where(solvable[:, None], missing, _HAZARDS).T
    t98, t50, t02 = answers.T
    shape = np.log(at_t02 / at_t50) / np.log((t02 - t98) / (t50 - t98))
    # A shape near 0 would overflow the scale.
    log_scale_ratio = np.clip(-np.log(at_t50) / shape, -300, 300)
    return solvable, shape, (t50 - t98) * np.exp(log_scale_ratio)
