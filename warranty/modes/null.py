"""The distribution of each test's statistic when there is no further mode.

They have no textbook form, and depend on the search in `search.py`, so they were simulated once.
After any change to that search, run `python -m benchmarks.mode_null` and paste its tables here.
"""

from typing import Literal

import numpy as np

# The life that a further mode is tested against.
Null = Literal["one Weibull", "weak and another", "two competing"]

TAIL_PROBABILITIES = (0.9, 0.75, 0.5, 0.25, 0.1, 0.05, 0.02, 0.01, 0.003)
# The statistic exceeded with each probability, by that life and the number of classes of age.
QUANTILES: dict[Null, dict[int, tuple[float, ...]]] = {
    "one Weibull": {
        6: (0.18, 0.64, 1.61, 3.17, 5.31, 6.83, 8.92, 10.33, 13.13),
        12: (0.52, 1.2, 2.37, 4.11, 6.22, 7.87, 9.86, 11.1, 13.26),
        24: (0.8, 1.6, 2.99, 4.82, 7.12, 8.71, 10.83, 12.26, 15.16),
        48: (1.09, 1.99, 3.33, 5.28, 7.5, 9.15, 11.21, 12.72, 15.53),
        100: (1.27, 2.24, 3.7, 5.64, 7.94, 9.58, 11.79, 13.37, 16.25),
    },
    "weak and another": {
        8: (0.0, 0.0, 0.0, 0.04, 1.25, 2.3, 3.86, 4.78, 7.36),
        12: (0.0, 0.0, 0.0, 0.11, 1.84, 3.14, 4.51, 5.61, 8.38),
        24: (0.0, 0.0, 0.0, 0.0, 1.5, 2.64, 4.23, 5.44, 8.8),
        48: (0.0, 0.0, 0.0, 0.0, 1.52, 2.92, 4.68, 5.61, 6.2),
        100: (0.0, 0.0, 0.0, 0.0, 1.52, 2.81, 3.93, 5.7, 7.68),
    },
    "two competing": {
        8: (0.0, 0.0, 0.08, 1.44, 3.51, 4.97, 6.9, 8.36, 9.66),
        12: (0.0, 0.0, 0.09, 1.94, 4.14, 5.81, 8.4, 10.04, 12.16),
        24: (0.0, 0.0, 0.0, 1.83, 4.23, 5.86, 7.74, 9.44, 11.12),
        48: (0.0, 0.0, 0.0, 1.78, 4.01, 6.14, 7.91, 10.04, 12.34),
        100: (0.0, 0.0, 0.0, 1.74, 3.75, 5.21, 7.44, 9.16, 11.95),
    },
}
# Past the table, each further e-fold of rarity costs this much statistic. A chi-square's
# cost falls toward 2, so extreme p-values err on the large side.
_TAIL_SCALE = 2.4


def p_value(statistic: float, classes: int, null: Null) -> float:
    if statistic <= 0:
        return 1.0
    table = QUANTILES[null]
    log_classes = np.log(list(table))
    by_probability = zip(*table.values(), strict=True)
    quantiles = [np.interp(np.log(classes), log_classes, column) for column in by_probability]
    log_p = np.interp(statistic, [0, *quantiles], np.log([1, *TAIL_PROBABILITIES]))
    return float(np.exp(log_p - max(statistic - quantiles[-1], 0) / _TAIL_SCALE))
