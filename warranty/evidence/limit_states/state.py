"""A limit state: a margin of random variables, seen from the space of independent normals."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from warranty.evidence.limit_states.variables import Variable
from warranty.life.table import Floats


@dataclass(frozen=True, eq=False)
class LimitState:
    """A part fails where its margin is zero or less.

    Points and values have a column for each variable. A point holds independent standard
    normals, which the correlations mix into the variables' scores.
    """

    variables: dict[str, Variable]
    margin_of_values: Callable[[Floats], Floats]
    correlations: Floats  # Between the variables.
    score_correlations: Floats  # Between their scores.

    @property
    def dimensions(self) -> int:
        return len(self.variables)

    @cached_property
    def mixing(self) -> Floats:
        return np.linalg.cholesky(self.score_correlations)

    def values_at(self, points: Floats) -> Floats:
        scores = self.mixing @ np.atleast_2d(points).T
        by_variable = zip(self.variables.values(), scores, strict=True)
        return np.array([variable.at_scores(own) for variable, own in by_variable]).T

    def margin_at(self, points: Floats) -> Floats:
        return self.margin_of_values(self.values_at(points))

    def as_normal(self) -> "LimitState":
        """Return it with each variable normal, of the same mean and deviation, as FOSM has it."""
        normals = {
            name: Variable("normal", each.sd, each.mean) for name, each in self.variables.items()
        }
        return replace(self, variables=normals, score_correlations=self.correlations)
