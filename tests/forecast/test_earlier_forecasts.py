from datetime import date
from functools import partial

import numpy as np
import pytest
from pytest import approx

from tests.projects import analyse, as_csv, write_project
from warranty.forecast.baselines import chain_ladder
from warranty.forecast.marts.backtest import add_backtest
from warranty.runner.backtest import backtest
from warranty.runner.batches import analyse_here
from warranty.settings import load_project
from warranty.warehouse.connection import sql_text

# Each month's 100,000 units claim 10 times a month, at 50 each, and 30 times from May on.
CLAIMS = [
    ("pump", f"2024-{built:02}", f"2024-{month:02}", count, 50 * count)
    for built in range(1, 9)
    for month in range(built + 1, 9)
    for count in [10 if month < 5 else 30]
]


def project(folder):
    return write_project(
        folder,
        "[analysis]\nwarranty = 24",
        production=as_csv("produced,units", [(f"2024-{m:02}", 100_000) for m in range(1, 9)]),
        claims=as_csv("component,produced,failed,count,cost", CLAIMS),
    )


@pytest.fixture(scope="module")
def nights(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("nights"))
    return [analyse(folder, as_of=day) for day in ("2024-04-29", "2024-04-30", "2024-06-30")][-1]


def test_a_chain_ladder_grows_each_cohort_as_the_older_ones_grew():
    # So far, by age: (10, 30, 36), (20, 45), (8). The factors are 75 / 30 and 36 / 30.
    claims = np.array([[10, 20, 6], [0, 20, 25], [0, 0, 8]])
    assert chain_ladder(claims, 3) == approx([9 + 12, 9 + 16, 9 + 16])


def test_a_backtest_scores_the_simple_forecasts_too(tmp_path):
    analysed = partial(analyse_here, workers=1, results=[add_backtest])
    rows = backtest(load_project(project(tmp_path)), 2, analysed)
    assert {row["as_of"] for row in rows} == {date(2024, 3, 31), date(2024, 6, 30)}
    row = next(
        row
        for row in rows
        if (row["as_of"].month, row["component"], row["periods_ahead"]) == (6, None, 1)
    )
    assert row["actual"] == 6 * 30
    # April to June had 30 + 120 + 150 claims, in 3.5 + 4.5 + 5.5 months of 100,000 units.
    assert row["run_rate"] == approx(6 * 300 / 13.5, rel=0.01)
    # So far, by age: (10, 20, 30, 60, 90), (10, 20, 50, 80), (10, 40, 70), (30, 60), (30).
    assert row["chain_ladder"] == approx(
        80 * (90 / 60 - 1) + 70 * (140 / 80 - 1) + 60 * (150 / 80 - 1) + 30 * (140 / 60 - 1)
    )


def test_each_as_of_period_keeps_its_last_forecast(nights):
    assert nights.tuples("select distinct run_id, as_of from history.forecasts order by all") == [
        (2, date(2024, 4, 30)),
        (3, date(2024, 6, 30)),
    ]


def test_an_earlier_forecast_is_held_against_the_claims_of_its_own_units(nights):
    assert nights.tuples("""select period_end, actual, actual_all, actual_cost
        from history.forecasts where run_id = 2 and component is null and periods_ahead <= 3
        order by all""") == [
        (date(2024, 5, 31), 120, 120, 6000),
        (date(2024, 6, 30), 240, 240, 12000),
        (date(2024, 7, 31), None, None, None),
    ]


def test_claims_are_counted_in_the_steps_that_the_forecast_carries_on(nights):
    assert nights.tuples("""select periods_ahead, period, claims, cost from marts.claims_by_period
        where component is null order by all""") == [
        (month - 6, date(2024, month, 1), claims, 50 * claims or None)
        for month, claims in enumerate([0, 10, 20, 30, 120, 150], start=1)
    ]


def test_a_reserves_move_is_explained(nights):
    move = nights.rows(sql_text("history/reserve_moves"))[0]
    before = nights.row("from history.component_reserves where run_id = 2")
    assert (move["component"], move["paid"]) == (None, 50 * 270)
    assert move["new_units"] == approx(200_000 * before["next_cost_per_unit"])
    assert move["price"] == approx(0, abs=1e-6 * move["reserve"])
    assert move["reserve"] == approx(
        before["reserve"] + move["new_units"] - move["paid"] + move["outlook"]
    )
