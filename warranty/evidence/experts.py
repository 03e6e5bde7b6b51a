"""Expert opinion on wear-out, after Bonetti (2009): Delphi rounds and the combined curve."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from warranty.life.distributions import cumulative_hazard
from warranty.life.draws import DRAWS, generator
from warranty.life.model import LifeModel
from warranty.life.table import Floats

# The ages at which 98%, 50% and 2% still work.
QUESTIONS = ("t98", "t50", "t02")
_HAZARDS = np.log([2, 50])


class Conflict(ValueError):
    """The experts expect parts to last longer than the claims already allow."""


@dataclass(frozen=True)
class Delphi:
    q1: float
    median: float
    q3: float
    consensus: float  # 1 less the quartiles' range over the whole range.


def delphi(answers: ArrayLike) -> Delphi:
    """Sum up one round's answers to one question."""
    values = np.asarray(answers, dtype=float)
    q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75], method="averaged_inverted_cdf").tolist()
    return Delphi(q1, median, q3, 1 - (q3 - q1) / (float(np.ptp(values)) or 1))


@dataclass(frozen=True, eq=False)
class WithOpinion(LifeModel):
    """Early life times a wear-out Weibull that starts at t98, through the t50 and t02 given."""

    early: LifeModel
    start: float
    shape: float
    scale: float
    # For each draw, the answers of one expert.
    panel: Floats

    def cumulative_hazard(self, ages: Floats) -> Floats:
        wear = cumulative_hazard("weibull", ages, self.shape, self.scale, self.start)
        return self.early.cumulative_hazard(ages) + wear

    def draws(self, ages: Floats) -> Floats:
        solvable, shape, scale = (values[:, None] for values in self._drawn_terms)
        wear = cumulative_hazard("weibull", ages, shape, scale, self.panel[:, :1])
        return self.early.draws(ages) + np.where(solvable, wear, 0)

    @cached_property
    def _drawn_terms(self) -> tuple[np.ndarray, Floats, Floats]:
        asked, at = np.unique(self.panel[:, 1:], return_inverse=True)
        early = np.broadcast_to(self.early.draws(asked), (DRAWS, len(asked)))
        return _wear_out(self.panel, np.take_along_axis(early, at.reshape(DRAWS, 2), axis=1))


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
    """Solve for the Weibull that supplies the hazard still missing at t50 and t02."""
    missing = _HAZARDS - early
    solvable = (missing[:, 0] > 0) & (missing[:, 1] > missing[:, 0])
    half, last = np.where(solvable[:, None], missing, _HAZARDS).T
    to_half, to_last = (answers[:, 1:] - answers[:, :1]).T
    shape = np.log(last / half) / np.log(to_last / to_half)
    return solvable, shape, to_half * np.exp(np.clip(-np.log(half) / shape, -300, 300))
