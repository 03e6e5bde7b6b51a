"""What a later payment is worth today."""

import numpy as np

from warranty.life.table import Floats


def discount_factors(years: Floats, spot_rates: list[float]) -> Floats:
    """Return `(1 + r) ** -years`, where `r` is the spot rate of the year that a payment falls in.

    The last rate holds for all later years.
    """
    year = np.clip(np.ceil(np.round(years, 9)), 1, len(spot_rates)).astype(int)
    return (1 + np.array(spot_rates)[year - 1]) ** -years
