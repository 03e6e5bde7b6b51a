"""A response surface: a polynomial through a table of runs, which stands in for a formula."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import nnls

from warranty.life.table import Floats

# The richest first.
FULL, NO_CROSS_TERMS, PLANE = "full quadratic", "quadratic without cross terms", "plane"
# Runs determine a surface unless some mix of its terms varies less than this over them, so that
# rounding in a table does not pass for a design.
_LEAST_SPREAD = 1e-3
# A point this near the runs, as a share of half their range, counts as among them.
_NEAR = 0.05


@dataclass(frozen=True, eq=False)
class Surface:
    """It is fitted in coded values, which run from -1 to 1 over each variable's runs."""

    kind: str
    runs: Floats  # A row for each, and a column for each variable.
    coefficients: Floats
    residual_sd: float | None  # None without spare runs.

    @np.errstate(all="ignore")
    def __call__(self, values: Floats) -> Floats:
        return _terms(self.kind, _coded(values, self.runs)) @ self.coefficients

    def surrounds(self, values: Floats) -> bool:
        """Say whether some weighted average of the runs comes to these values."""
        # The last equation, which makes the weights add up to 1, must all but hold exactly.
        firmly = 1e3
        runs = np.vstack([_coded(self.runs, self.runs).T, np.full(len(self.runs), firmly)])
        _, distance = nnls(runs, np.append(_coded(values, self.runs), firmly))
        return bool(distance <= _NEAR)


def fit_surface(runs: Floats, margins: Floats) -> Surface:
    """Fit the richest surface that the runs determine, by least squares.

    Raises:
        ValueError: If they do not even determine a plane.
    """
    if np.ptp(runs, axis=0).all():
        for kind in (FULL, NO_CROSS_TERMS, PLANE):
            terms = _terms(kind, _coded(runs, runs))
            coefficients, _, rank, _ = np.linalg.lstsq(terms, margins, rcond=_LEAST_SPREAD)
            if rank == terms.shape[1]:
                residuals, spare = margins - terms @ coefficients, len(runs) - rank
                residual_sd = float(np.sqrt(residuals @ residuals / spare)) if spare else None
                return Surface(kind, runs, coefficients, residual_sd)
    raise ValueError(
        f"even a plane needs {runs.shape[1] + 1} runs, in which each variable moves independently"
        " of the others"
    )


def _coded(values: Floats, runs: Floats) -> Floats:
    least, most = runs.min(axis=0), runs.max(axis=0)
    return (2 * values - least - most) / (most - least)


def _terms(kind: str, coded: Floats) -> Floats:
    terms = [np.ones(len(coded)), *coded.T]
    if kind != PLANE:
        terms += [column**2 for column in coded.T]
    if kind == FULL:
        terms += [one * other for one, other in combinations(coded.T, 2)]
    return np.array(terms).T
