"""The two-mode statistic's distribution when there is one mode.

It has no textbook form, and it depends on the search in `joint.py`, so it was simulated once.
After any change to that search, run `python -m benchmarks.mode_null` and paste its table here.
"""

from functools import cache

import numpy as np

TAIL_PROBABILITIES = (0.9, 0.75, 0.5, 0.25, 0.1, 0.05, 0.02, 0.01, 0.003)
# The statistic exceeded with each probability, by the number of classes of age.
QUANTILES = {
    6: (0.18, 0.64, 1.61, 3.17, 5.31, 6.83, 8.92, 10.33, 13.13),
    12: (0.52, 1.2, 2.37, 4.11, 6.22, 7.87, 9.86, 11.1, 13.26),
    24: (0.8, 1.6, 2.99, 4.82, 7.12, 8.71, 10.83, 12.26, 15.16),
    48: (1.09, 1.99, 3.33, 5.28, 7.5, 9.15, 11.21, 12.72, 15.53),
    100: (1.27, 2.24, 3.7, 5.64, 7.94, 9.58, 11.79, 13.37, 16.25),
}
# Past the table, each further e-fold of rarity costs this much statistic. A chi-square's
# cost falls toward 2, so extreme p-values err on the large side.
_TAIL_SCALE = 2.4

_TABLE = np.array(list(QUANTILES.values())).T
_LOG_CLASSES = np.log(list(QUANTILES))


def p_value(statistic: float, classes: int) -> float:
    quantiles = _quantiles(classes)
    log_p = np.interp(statistic, [0, *quantiles], np.log([1, *TAIL_PROBABILITIES]))
    return float(np.exp(log_p - max(statistic - quantiles[-1], 0) / _TAIL_SCALE))


@cache
def _quantiles(classes: int) -> list[float]:
    return [float(np.interp(np.log(classes), _LOG_CLASSES, row)) for row in _TABLE]
