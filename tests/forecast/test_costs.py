import numpy as np
import polars as pl
import pytest
from pytest import approx

from tests.projects import analyse, as_csv, simulated, write_project
from warranty.errors import RefusedInput
from warranty.forecast.cost import ClaimTotals, Price
from warranty.forecast.cost_trend import PastCosts, fit_trends
from warranty.forecast.discount import discount_factors
from warranty.settings import load_project


def past(rng, claims, inflation=0.0, growth=0.0, sigma=0.4):
    when = np.column_stack([rng.uniform(-3, 0, claims), rng.uniform(0, 2, claims)])
    cost = 100 * np.exp(when @ [inflation, growth]) * rng.lognormal(-(sigma**2) / 2, sigma, claims)
    return PastCosts(when, np.ones(claims), np.ones(claims), cost, cost**2)


def test_the_slopes_are_found_and_their_errors_are_true():
    rng = np.random.default_rng(0)
    fits = [fit_trends([past(rng, 2000, 0.06, 0.2)], 2, rng)[0] for _ in range(100)]
    slopes = np.array([fit.slopes for fit in fits])
    assert slopes.mean(axis=0) == approx([0.06, 0.2], abs=0.005)
    assert slopes.std(axis=0) == approx(fits[0].errors.std(axis=0), rel=0.25)


def test_equal_costs_have_no_trend():
    rng = np.random.default_rng(0)
    (trend,) = fit_trends([past(rng, 50, sigma=0)], 2, rng)
    assert trend.today(np.array([0.0, 2.0])) == approx(1)
    assert trend.error_at(1, 2) == approx(1, abs=0.005)


def test_a_component_of_few_claims_follows_its_products_inflation():
    rng = np.random.default_rng(0)
    *_, small = fit_trends([*(past(rng, 3000, 0.1) for _ in range(6)), past(rng, 5)], 2, rng)
    assert small.slopes == approx([0.1, 0], abs=0.015)


def test_summed_claims_show_the_same_spread_of_cost():
    rng = np.random.default_rng(0)
    costs = rng.gamma(0.25, 400, (2000, 10))  # Mean 100, standard deviation 200.

    def price(totals, claims_in_a_row):
        squares = (totals**2).sum() / claims_in_a_row
        rows = {"costed_rows": totals.size, "costed_claims": costs.size}
        return Price.of([ClaimTotals(**rows, cost=costs.sum(), squared_cost=squares)])

    for found in (price(costs, 1), price(costs.sum(axis=1), 10)):
        assert (found.mean, found.sd) == approx((100, 200), rel=0.05)


def test_payments_are_discounted_at_their_years_spot_rate():
    payments, years = 46_000 * np.array([0.6, 0.3, 0.1]), np.array([1.0, 2, 3])
    assert payments @ discount_factors(years, [0.06, 0.07, 0.07]) == approx(41_846, abs=0.5)
    assert discount_factors(np.array([0.5, 9]), [0.06, 0.07]) == approx([1.06**-0.5, 1.07**-9])


def test_a_reserve_follows_rising_costs(tmp_path):
    plan = {"products": 1, "components": 3, "two_mode_share": 0, "watched": 30, "failing": 0.03}
    folder = simulated(tmp_path / "p", inflation=0.06, cost_growth=0.5, **plan)
    results = analyse(folder, as_of="2023-12-31")
    later = pl.read_csv(folder / "claims.csv").filter(pl.col("failed") >= "2024")
    reserve = results.row("from marts.reserves where component is null")
    assert reserve["reserve"] / reserve["remaining_claims"] == approx(
        later["cost"].mean(), rel=0.02
    )
    assert results.tuples("select avg(inflation), avg(growth_with_age) from marts.reserves") == [
        approx((0.06, 1.5**0.5 - 1), abs=0.02)
    ]
    assert "more each than those so far" in results.notices("cost_trend")[0]


def test_a_given_inflation_and_discount_count_from_today(tmp_path):
    settings = """
        [analysis]
        as_of = 2024-12-31
        warranty = 24
        [forecast]
        periods = 24
        [costs]
        inflation = 0.1
        discount = 0.1
    """
    claims = [("pump", "2024-01", f"2024-{month:02}", 5, 500) for month in range(1, 13)]
    results = analyse(
        write_project(
            tmp_path,
            settings,
            production="produced,units\n2024-01,10000",
            claims=as_csv("component,produced,failed,count,cost", claims),
        )
    )
    prices = results.tuples("""select cost / expected from marts.forecast
        where component is null and periods_ahead in (1, 12) order by periods_ahead""")
    assert np.ravel(prices) == approx([100 * 1.1 ** (0.5 / 12), 100 * 1.1 ** (11.5 / 12)])
    reserve = results.row("from marts.reserves where component is null")
    assert reserve["present_value"] == approx(100 * reserve["remaining_claims"])
    assert reserve["reserve_sold"] == approx(reserve["reserve"])


def test_a_rate_in_percent_is_refused(tmp_path):
    with pytest.raises(RefusedInput, match=r"costs\.discount: .*0\.05 for 5%"):
        load_project(write_project(tmp_path, "[costs]\ndiscount = 5"))
