"""A product's claims, from the draws of its components'."""

from dataclasses import dataclass

import numpy as np

from warranty.life.draws import lean_of
from warranty.life.table import Floats


@dataclass(frozen=True)
class Counts:
    """Draws of cumulative claims, `(draws, times)`, which add up over components."""

    draws: Floats
    # Where the draws of many such components, summed, should centre.
    centre: Floats

    @classmethod
    def of(cls, draws: Floats, expected: Floats, is_fitted: bool) -> "Counts":
        """Draws that rest on a prior are not biased as a fit's are, and keep their own mean."""
        return cls(draws, expected if is_fitted else draws[1::2].mean(axis=0))

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(self.draws + other.draws, self.centre + other.centre)

    def corrections(self) -> Floats:
        """Return the factor for each draw of a sum that takes its lean out.

        It is taken twice from low draws, as `lean_of` explains, but once from high ones: twice
        is too much where little is extrapolated, and a reserve must not be short.
        """
        is_low = self.draws <= np.median(self.draws[1::2], axis=0)
        # Whole counts can put a median a third of a claim above the mean, with no lean at all.
        return lean_of(self.draws, self.centre + 1 / 3) ** -(1.0 + is_low)

    def corrected(self) -> Floats:
        return np.rint(self.draws * self.corrections())
