import numpy as np
import pytest
from pytest import approx

from benchmarks import studies
from benchmarks.fleets import analysed, watch_fleet
from warranty import LifeTable, Parametric
from warranty.forecast.marts.forecast import add_forecast
from warranty.forecast.total import ClaimDraws
from warranty.life.draws import DRAWS, Draws
from warranty.simulation.truth import KINDS


@pytest.mark.parametrize(
    ("kind", "cohorts", "failures"),
    [
        (KINDS[0], 24, (30, 3000)),
        (KINDS[1], 24, (200, 3000)),
        (KINDS[2], 24, (200, 1000)),
        (studies.MIXED, 12, (30, 3000)),
    ],
)
def test_a_components_intervals_cover(kind, cohorts, failures):
    shares = studies.forecast_coverage(250, kind, cohorts, failures)["component"]
    assert all(0.90 <= share <= 0.99 for share in shares)


@pytest.mark.parametrize(("kind", "failures"), [(KINDS[0], (0.3, 30)), (KINDS[2], (200, 3000))])
def test_intervals_that_rest_on_a_prior_are_wide_enough(kind, failures):
    # They may pass 99%: a year shows too few failures for a shape, or nothing of the wear-out.
    assert min(studies.forecast_coverage(250, kind, 12, failures)["component"]) >= 0.9


def test_the_skews_of_many_small_fits_do_not_shift_a_product():
    # Summed as they are, the draws hold a quarter of these forecasts and a third of these systems.
    assert min(studies.forecast_coverage(1000, failures=(5, 30), together=50)["product"]) >= 0.9
    assert min(studies.system_coverage(500, (5, 30))) >= 0.8


def last_step(table, **settings):
    marts = analysed([table], 36, [add_forecast], forecast={"periods": 24}, **settings)
    topics = marts["notices"]["topic"] if "notices" in marts else []
    return {name: values[23] for name, values in marts["forecast"].items()}, set(topics)


@pytest.mark.parametrize(
    ("shape", "cohorts", "is_wider"), [(0.6, 12, True), (2.0, 12, False), (0.6, 40, False)]
)
def test_only_a_young_falling_rate_is_widened_for_wear_out(shape, cohorts, is_wider):
    truth = Parametric("weibull", shape, 12 * 0.02 ** (-1 / shape))
    table, _ = watch_fleet(truth, cohorts, 10_000, 36, np.random.default_rng(0))
    (allowed, topics), (plain, _) = last_step(table), last_step(table, modes={"alpha": 0})
    assert allowed["cumulative"] == plain["cumulative"]
    assert allowed["cumulative_lower"] == approx(plain["cumulative_lower"], rel=0.03)
    assert (allowed["cumulative_upper"] > 1.1 * plain["cumulative_upper"]) == is_wider
    assert ("wear_out_unseen" in topics) == is_wider


def test_rare_wear_out_does_not_put_a_product_past_its_summed_bounds():
    _, tables, _ = studies.fleets(200, KINDS[0], 12, 36, (300, 3000), seed=1)
    for first in range(0, 200, 10):
        reserves = analysed(tables[first : first + 10], 36, [add_forecast])["reserves"]
        *components, product = reserves["remaining_claims_upper"]
        assert product < sum(components)


def test_a_component_without_failures_has_an_upper_bound_among_many():
    # Twice the exposure is to come. Jeffreys' negative binomial(0.5, 1/3) reaches 97.5% at 6.
    table = LifeTable.from_rows([(12, None, 100_000)])
    given = {"components": {"0000": {"fixed_shape": 1}}}
    rows = analysed([table] * 50, 36, [add_forecast], forecast={"periods": 24}, **given)["forecast"]
    assert rows["cumulative_upper"][23] == approx(6, abs=1)
    assert rows["cumulative_upper"][47] > rows["cumulative_upper"][23]


def test_a_shift_is_taken_twice_from_low_draws_and_once_from_high():
    draws = np.linspace(1000, 1400, DRAWS)[:, None]
    corrected = ClaimDraws(Draws(draws), np.array([1000.0])).corrected().values
    assert corrected[[0, -1], 0] == approx([1000 / 1.2**2, 1400 / 1.2], abs=1)
