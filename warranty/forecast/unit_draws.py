"""Draws of one unit's claims, which add up over components and give a confidence interval.

As for a system's reliability, the upper bound allows for one failure more than was seen, in the
component where that would add the most claims.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from warranty.life.draws import Draws
from warranty.life.model import LifeModel
from warranty.life.table import Floats
from warranty.study.study import ComponentModel


@dataclass(frozen=True)
class UnitDraws:
    as_seen: Draws
    of_extra_failure: Draws  # What it would add.
    is_sum: bool = False

    @classmethod
    def of(
        cls, modelled: ComponentModel, claims_under: Callable[[LifeModel], Draws]
    ) -> "UnitDraws":
        """`claims_under` draws a unit's claims from a model of all the component's copies."""
        as_seen = claims_under(modelled.model)
        worse = claims_under(modelled.with_extra_failure()) if modelled.extra_failure else as_seen
        return cls(as_seen, Draws.combine(np.subtract, (worse, as_seen)))

    def __add__(self, other: "UnitDraws") -> "UnitDraws":
        most = Draws.combine(np.maximum, (self.of_extra_failure, other.of_extra_failure))
        return UnitDraws(self.as_seen + other.as_seen, most, is_sum=True)

    def interval(self, expected: Floats, confidence: float) -> tuple[Floats, Floats]:
        if self.is_sum:
            least, _ = self.as_seen.interval_of_sum(expected, confidence)
        else:
            least, _ = self.as_seen.interval(confidence)
        _, most = (self.as_seen + self.of_extra_failure).interval(confidence)
        return np.minimum(least, expected), np.maximum(most, expected)
