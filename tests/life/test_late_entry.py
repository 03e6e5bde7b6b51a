"""Units that came under watch late. lifelines is the reference."""

import numpy as np
import pytest
from lifelines import LogNormalFitter, WeibullFitter

from warranty import LifeTable, fit


def late_sample(seed=1, units=600):
    """Simulated: Weibull lives of shape 2 and scale 100, watched for 50 from ages up to 90."""
    rng = np.random.default_rng(seed)
    life, entry = 100 * rng.weibull(2, units), rng.uniform(-10, 90, units).clip(0)
    life, entry = life[life > entry], entry[life > entry]
    age, failed = np.minimum(life, entry + 50), life < entry + 50
    return LifeTable(age, np.where(failed, age, np.inf), np.ones(len(age)), entry)


def test_rows_keep_their_entry():
    table = LifeTable.from_rows([(5, None, 2, 1), (5, None, 3), (0, 4, 1, 2), (5, None, 1, 1)])

    merged = (table + table.where(table.failed)).merged()

    assert merged.age_from.tolist() == [2, 5, 5]
    assert merged.entry.tolist() == [2, 0, 1]
    assert merged.count.tolist() == [2, 3, 3]


@pytest.mark.parametrize("row", [(5, None, 1, 6), (5, 5, 1, 6), (2, 5, 1, 5), (5, 6, 1, -1)])
def test_an_entry_after_the_last_sighting_is_refused(row):
    with pytest.raises(ValueError, match="Row 2: needs an entry"):
        LifeTable.from_rows([(1, 2, 1), row])


def test_weibull_and_lognormal_match_lifelines():
    table = late_sample()
    weibull = WeibullFitter().fit(table.age, table.failed, entry=table.entry)
    lognormal = LogNormalFitter().fit(table.age, table.failed, entry=table.entry)

    ours = fit(table)
    assert (ours.shape, ours.scale) == pytest.approx((weibull.rho_, weibull.lambda_), rel=1e-4)
    assert ours.log_likelihood == pytest.approx(weibull.log_likelihood_, abs=1e-4)
    ours = fit(table, "lognormal")
    assert ours.shape == pytest.approx(lognormal.sigma_, rel=1e-4)
    assert ours.log_likelihood == pytest.approx(lognormal.log_likelihood_, abs=1e-4)
