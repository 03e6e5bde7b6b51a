"""What a late mode of poorly known shape may do past the oldest age.

Its likelihood is too far from normal for draws about the best fit. So the joint model is
fitted again at each of a range of late shapes, and each is drawn as often as it is likely.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from warranty.life.draws import Draws, drawn_by_weight, uniform_draws
from warranty.life.optimise import Index, Maximum
from warranty.life.packed import PackedTables
from warranty.life.table import Floats, LifeTable
from warranty.modes.joint import (
    EARLY_LEVEL,
    EARLY_SHAPE,
    LATE_LEVEL,
    LATE_SHAPE,
    LATER_SHAPES,
    SATURATION,
    JointFit,
    bounds,
    mode_hazards,
)
from warranty.modes.search import ROUGH, WORTH_A_FRACTION, climb

# Field wear-out is seldom steeper than the last; spurious modes often are.
_SHAPES = np.linspace(0.5, 6, 23)


@dataclass(frozen=True, eq=False)
class LateScenarios:
    """How the modes run on, in each cautious draw."""

    fits: Floats  # The joint parameters at each late shape,
    drawn: Index  # which of them each draw follows,
    factors: Floats  # and how many times that fit's late hazard it has.

    def added(self, ages: Floats) -> Floats:
        """Return each mode's hazard since age 1, the oldest, as `(modes, draws, ages)`."""
        x = np.log(np.clip(np.append(ages, 1), 1, 1e15))
        hazards = mode_hazards(self.fits, x)[:, self.drawn]
        hazards[-1] *= self.factors[:, None]
        return hazards[..., :-1] - hazards[..., -1:]


def late_scenarios(table: LifeTable, best: JointFit, rng: np.random.Generator) -> LateScenarios:
    fits = _fits_by_late_shape(table, best)
    drawn = drawn_by_weight(fits.log_likelihood, Draws(uniform_draws(rng)).cautious)
    # The likelihood is near normal in the late hazard itself, which cannot be negative. So its
    # errors are normal ones, cut off where they would take away all of it.
    errors = _late_level_errors(fits)[drawn]
    share_possible = ndtr(1 / errors)
    scores = -ndtri(share_possible * Draws(uniform_draws(rng)).cautious)
    return LateScenarios(fits.parameters, drawn, 1 + errors * scores)


def _fits_by_late_shape(table: LifeTable, best: JointFit) -> Maximum:
    """Fit at each late shape twice: with p = 1, and with a weak share, at the usual price."""
    shapes = np.tile(_SHAPES, 2)
    is_limited = np.arange(len(shapes)) >= len(_SHAPES)
    starts = np.tile(best.parameters, (len(shapes), 1))
    # A late mode that starts from nothing has no slope to climb.
    starts[:, LATE_LEVEL] = np.maximum(starts[:, LATE_LEVEL], starts[:, EARLY_LEVEL] - 3)
    lower, upper = (np.tile(bound, (len(shapes), 1)) for bound in bounds(best.modes))
    # No mode that is open to all units may be steeper than the late one.
    lower[:, LATE_SHAPE], upper[:, LATER_SHAPES] = shapes, shapes[:, None]
    upper[~is_limited, SATURATION], upper[~is_limited, EARLY_SHAPE] = 0, _SHAPES
    same_table = np.zeros(len(shapes), dtype=np.intp)
    fits = climb(PackedTables.of([table]), same_table, starts, lower, upper, ROUGH)
    values = np.where(fits.parameters[:, LATE_SHAPE] == shapes, fits.log_likelihood, -np.inf)
    values[is_limited] -= WORTH_A_FRACTION
    return Maximum(fits.parameters, values, fits.information, fits.converged)


def _late_level_errors(fits: Maximum) -> Floats:
    """Return the standard error of each fit's late level, given its late shape."""
    is_free = np.ones(fits.parameters.shape, dtype=bool)
    is_free[:, LATE_SHAPE] = False
    is_free[:, SATURATION] = fits.parameters[:, SATURATION] > 0
    information = np.nan_to_num(fits.information) * (is_free[:, :, None] & is_free[:, None, :])
    # A mode that is all but absent has tiny entries, which unscaled would count as zero.
    scales = np.sqrt(np.diagonal(information, axis1=1, axis2=2)) + 1e-100
    scaled = information / scales[:, :, None] / scales[:, None, :]
    ridge = 1e-3 * np.eye(fits.parameters.shape[1])  # Without it, a held parameter has no inverse.
    variances = np.linalg.inv(scaled + ridge)[:, LATE_LEVEL, LATE_LEVEL]
    return np.sqrt(variances) / scales[:, LATE_LEVEL]
