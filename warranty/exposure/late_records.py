"""Notice claims that begin long after production did."""

import numpy as np

from warranty.exposure.at_risk import AtRisk
from warranty.life.table import Floats

# The silence must last this many periods, and should have held this many claims.
_SILENT_PERIODS, _MISSING_CLAIMS = 3, 10


def late_start(at_risk: AtRisk, claims: Floats) -> tuple[int, float] | None:
    """Return the first period with claims, and how many should have come before, if many.

    `claims` lie on the grid of `at_risk`. The silent periods are judged by the later rate at the
    same ages. Ages that nobody was watched at later may really be free of failures, so they count
    only just before the first claims, at the rate of those.
    """
    watched, calendar = at_risk.watched, at_risk.calendar
    if not claims.any() or not watched.any():
        return None
    first = int(calendar[claims > 0].min())
    if first - calendar[watched > 0].min() < _SILENT_PERIODS:
        return None

    silent, recorded = watched * (calendar < first), watched * (calendar >= first)
    # A few units at an age must not speak for many.
    is_known = recorded.sum(axis=0) > silent.sum(axis=0) / 20
    rate = claims.sum(axis=0)[is_known] / recorded.sum(axis=0)[is_known]
    missing = silent.sum(axis=0)[is_known] @ rate

    is_near = np.abs(calendar - first + 0.5) < _SILENT_PERIODS
    first_rate = claims[is_near].sum() / max(recorded[is_near].sum(), 1e-300)
    missing += first_rate * silent[is_near & ~is_known].sum()
    return (first, float(missing)) if missing >= _MISSING_CLAIMS else None
