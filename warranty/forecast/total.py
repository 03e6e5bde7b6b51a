"""A product's claims, from the draws of its components'."""

from dataclasses import dataclass

import numpy as np

from warranty.life.draws import Draws
from warranty.life.table import Floats

# Whole counts can put a median this far above the mean, with no shift at all.
_MEDIAN_ABOVE_MEAN = 1 / 3


@dataclass(frozen=True)
class ClaimDraws:
    """Draws of cumulative claims at each time, which add up over components."""

    draws: Draws
    # Where the draws of many such components, summed, should centre.
    centre: Floats

    @classmethod
    def of(cls, draws: Draws, expected: Floats, is_fitted: bool) -> "ClaimDraws":
        """Draws that rest on a prior are not biased as a fit's are, and keep their own mean."""
        return cls(draws, expected if is_fitted else draws.as_fitted.mean(axis=0))

    def __add__(self, other: "ClaimDraws") -> "ClaimDraws":
        return ClaimDraws(self.draws + other.draws, self.centre + other.centre)

    def corrections(self) -> Floats:
        """Return the factor for each draw of a sum that takes its upward shift out.

        Low draws are divided by the shift twice, as in `Draws.interval_of_sum`, and high ones
        once: twice is too much where little is extrapolated, and a reserve must not be short.
        """
        shift = self.draws.upward_shift(self.centre + _MEDIAN_ABOVE_MEAN)
        is_low = self.draws.values <= np.median(self.draws.as_fitted, axis=0)
        return np.where(is_low, 1 / shift**2, 1 / shift)

    def corrected(self) -> Draws:
        return (self.draws * self.corrections()).map(np.rint)
