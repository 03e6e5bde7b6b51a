"""What a late mode of poorly known shape may do past the oldest age.

Its likelihood is too far from normal for draws about the best fit. So the joint model is
fitted again at each of a range of late shapes, and each is drawn as often as it is likely.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from warranty.life.batch import Batch
from warranty.life.draws import Draws, uniform_draws
from warranty.life.optimise import Index
from warranty.life.table import Floats, LifeTable
from warranty.modes import joint
from warranty.modes.joint import EARLY_LEVEL, EARLY_SHAPE, LATE_LEVEL, LATE_SHAPE, SATURATION

# Field wear-out is seldom steeper than the last; spurious modes often are.
_SHAPES = np.linspace(0.5, 6, 23)


@dataclass(frozen=True, eq=False)
class LateScenarios:
    """How both modes run on, in each cautious draw."""

    fits: Floats  # The joint parameters at each late shape,
    drawn: Index  # which of them each draw follows,
    amounts: Floats  # and its late mode's cumulative hazard at the oldest age.

    def added(self, ages: Floats) -> Floats:
        """Return each mode's hazard since age 1, the oldest, as `(2, draws, ages)`."""
        x = np.log(np.clip(np.append(ages, 1), 1, 1e15))
        early = joint.early_hazard(self.fits, x[None, :])[self.drawn]
        late = self.amounts[:, None] * np.exp(self.fits[:, [LATE_SHAPE]] * x)[self.drawn]
        both = np.array([early, late])
        return both[..., :-1] - both[..., -1:]


def late_scenarios(
    table: LifeTable, best: joint.JointFit, rng: np.random.Generator
) -> LateScenarios:
    starts = np.tile(best.parameters, (2 * len(_SHAPES), 1))
    lower, upper = (np.tile(bound, (len(starts), 1)) for bound in (joint.LOWER, joint.UPPER))
    shapes, is_limited = np.tile(_SHAPES, 2), np.arange(len(starts)) >= len(_SHAPES)
    lower[:, LATE_SHAPE] = upper[:, LATE_SHAPE] = shapes
    upper[~is_limited, SATURATION], upper[~is_limited, EARLY_SHAPE] = 0, _SHAPES
    starts[:, LATE_LEVEL] = np.maximum(starts[:, LATE_LEVEL], starts[:, EARLY_LEVEL] - 3)
    fits, values, information = joint.climb(
        Batch.of([table]), np.zeros(len(starts), dtype=np.intp), starts, lower, upper, 1e-3, 40
    )
    values = np.where(fits[:, LATE_SHAPE] == shapes, values, -np.inf)
    values -= joint.WORTH_A_FRACTION * is_limited
    weights = np.cumsum(np.exp(values - values.max()))
    drawn = np.searchsorted(weights, weights[-1] * Draws(uniform_draws(rng)).cautious)
    # The likelihood is near normal in the amount itself, which cannot be negative.
    errors = _late_level_errors(fits, information)[drawn]
    scores = -ndtri(ndtr(1 / errors) * Draws(uniform_draws(rng)).cautious)
    return LateScenarios(fits, drawn, np.exp(fits[drawn, LATE_LEVEL]) * (1 + errors * scores))


def _late_level_errors(fits: Floats, information: Floats) -> Floats:
    free = np.ones(fits.shape, dtype=bool)
    free[:, LATE_SHAPE], free[:, SATURATION] = False, fits[:, SATURATION] > 0
    matrices = np.nan_to_num(information) * (free[:, :, None] & free[:, None, :])
    # A mode that is all but absent has tiny entries, which unscaled would count as zero.
    scales = np.sqrt(np.einsum("nii->ni", matrices)) + 1e-100
    scaled = matrices / scales[:, :, None] / scales[:, None, :] + 1e-3 * np.eye(fits.shape[1])
    return np.sqrt(np.linalg.inv(scaled)[:, LATE_LEVEL, LATE_LEVEL]) / scales[:, LATE_LEVEL]
