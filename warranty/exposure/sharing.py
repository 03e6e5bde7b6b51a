"""Share the claims that lack a date among the cohorts that could have made them."""

import numpy as np

from warranty.exposure.at_risk import AtRisk
from warranty.study.cells import ClaimCells


def shared_out(claims: ClaimCells, at_risk: AtRisk) -> ClaimCells:
    """Divide such claims among their cells, by the claims that each cell would be expected to make.

    That is its units at risk times the other claims' rate at its age. One claim's worth of the
    overall rate is added at each age, so that an age without claims is still possible.
    """
    is_shared = claims.sharing > 0
    watched = at_risk.watched
    others = at_risk.sum_of(claims, claims.failures * ~is_shared).sum(axis=0)
    units_for_one_claim = max(watched.sum(), 1) / max(others.sum(), 1)
    rate = (others + 1) / (watched.sum(axis=0) + units_for_one_claim)

    expected = np.append((watched * rate).ravel(), 0)[at_risk.position_of(claims)]
    # If none of the cells has a unit at risk, they share equally.
    weights = expected + 1e-200
    shares = weights / np.bincount(claims.sharing, weights)[claims.sharing]
    return claims.scaled(np.where(is_shared, shares, 1))
