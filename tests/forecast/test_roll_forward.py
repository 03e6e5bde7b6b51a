"""The reserve of the units sold, rolled forward."""

import csv
from datetime import date

import pytest
from pytest import approx

from benchmarks import causes
from tests.partial_runs import statistics
from tests.projects import as_csv, write_project
from warranty import RefusedInput

MONTHS = [f"{year}-{month:02}" for year in (2022, 2023) for month in range(1, 13)]
WHOLE = "from marts.roll_forward where component is null"
MOVES = ("opening", "issued", "paid", "change_of_estimate", "closing")


def steady(folder, ledger, claims_of=lambda part, built, failed: 10, price_of=lambda failed: 100):
    """A million units a month, so that hardly any are used up by failing."""
    claims = [
        (part, built, failed, count, count * price_of(failed))
        for part in ("fan", "pump")
        for first, built in enumerate(MONTHS)
        for age, failed in enumerate(MONTHS[first : first + 13])
        if (count := claims_of(part, built, failed) // (2 if age in (0, 12) else 1))
    ]
    return write_project(
        folder,
        f"[analysis]\nwarranty = 12\n{ledger}",
        production=as_csv("produced,units", [(month, 1_000_000) for month in MONTHS]),
        claims=as_csv("component,produced,failed,count,cost", claims),
    )


@pytest.mark.parametrize("model", ["effects", "pooled"])
def test_a_steady_state_by_hand(tmp_path, model):
    settings = f'[ledger]\nfrom = 2023-06-30\n[forecast]\nmodel = "{model}"'
    whole = statistics(steady(tmp_path, settings)).row(WHOLE)

    # Each build makes 20 claims a month at 100. Twelve builds have 0.5 to 11.5 months left: 72 in
    # all. Six new builds bring 12 months each, and twelve builds have claimed for six months.
    assert whole["paid"] == 72 * 2000
    assert [whole[name] for name in ("opening", "issued", "closing")] == approx(
        [72 * 2000] * 3, rel=0.01
    )
    for name in ("change_of_estimate", "from_claims", "from_outlook", "from_cost"):
        assert abs(whole[name]) < 0.01 * whole["opening"]


def test_a_bad_batch_points_to_its_component(tmp_path):
    def claims_of(part, built, failed):
        return 60 if (part, built) == ("pump", "2023-08") else 10

    results = statistics(steady(tmp_path, "[ledger]\nfrom = 2023-06-30", claims_of))
    fan, pump = results.rows(
        "from marts.roll_forward where component is not null order by component"
    )

    # 50 claims a month too many: 4.5 months have passed, and 7.5 are to come.
    assert pump["from_claims"] == approx(4.5 * 5000, rel=0.05)
    assert pump["from_outlook"] == approx(7.5 * 5000, rel=0.2)
    assert abs(fan["change_of_estimate"]) < 0.03 * pump["change_of_estimate"]


def test_dearer_claims_are_put_down_to_their_cost(tmp_path):
    def price_of(failed):
        return 130 if failed > "2023-06" else 100

    whole = statistics(steady(tmp_path, "[ledger]\nfrom = 2023-06-30", price_of=price_of)).row(
        WHOLE
    )

    assert whole["from_cost"] == approx(whole["change_of_estimate"], rel=0.03)
    assert whole["from_cost"] > 0.3 * 72 * 2000


def test_it_adds_up_to_the_cent_and_closes_on_the_reserve(heat_pumps):
    rows = heat_pumps.rows("from marts.roll_forward")
    assert len(rows) == 14 + 3
    for row in rows:
        cents = {
            name: round(100 * value) for name, value in row.items() if isinstance(value, float)
        }
        opening, issued, paid, change, closing = (cents[name] for name in MOVES)
        assert closing == opening + issued - paid + change
        assert change == sum(value for name, value in cents.items() if name.startswith("from_"))

    checked = heat_pumps.rows("""
        select
            closing, reserve_sold, paid,
            (select sum(closing) from marts.roll_forward as parts
                where parts.product = whole.product and component is not null) as of_parts,
            (select sum(cost) from marts.claim_facts as facts
                where facts.product = whole.product and reported > '2025-12-31') as reported_since
        from marts.roll_forward as whole
        join marts.reserves using (product)
        where whole.component is null and reserves.component is null""")
    for row in checked:
        assert row["closing"] == approx(row["reserve_sold"], abs=0.005)
        assert row["closing"] == approx(row["of_parts"], abs=1e-6)
        assert row["paid"] == approx(row["reported_since"], abs=0.005)


def test_tidy_fleets_change_their_estimates_little():
    assert abs(causes.changes_of_estimate(4, failing=0.04, seed=1)["mean"]) < 0.02


def test_the_command_takes_a_booked_opening_and_a_date_inside_a_month(tmp_path, cli):
    saved = tmp_path / "rolled.csv"
    project = steady(tmp_path / "p", "")
    ended = cli(
        "roll-forward", project, "--from", "2023-07-01", "--opening", 100_000, "--csv", saved
    )

    assert ended.code == 0
    assert "since the end of 2023-06-30" in ended.out and "100,000.00" in ended.out
    whole = list(csv.DictReader(saved.read_text().splitlines()))[-1]
    assert (whole["opened"], float(whole["opening"])) == (str(date(2023, 6, 30)), 100_000)
    assert float(whole["from_booking"]) == approx(44_000, rel=0.03)
    assert not (project / "out").exists()


def test_a_date_before_production_opens_at_nothing(tmp_path):
    whole = statistics(steady(tmp_path, "[ledger]\nfrom = 2021-12-31")).row(WHOLE)

    assert whole["opening"] == 0
    assert whole["issued"] == approx(24 * 12 * 2000, rel=0.01)


def test_a_run_before_the_closing_date_has_all_but_the_roll_forward(tmp_path, cli):
    project = steady(tmp_path, "[ledger]\nfrom = 2023-12-31")
    ran = cli("run", project, "--direct")
    assert ran.code == 0 and "needs a reserve of" in ran.out
    assert "a roll-forward must begin before the as-of date, 2023-12-31" in ran.out
    asked = cli("roll-forward", project)
    assert asked.code == 2 and "not before the as-of date" in asked.err


@pytest.mark.parametrize(
    ("ledger", "cause"),
    [
        ("from = 7", "the inputs have dates"),
        ("from = 2023-06-30\nopening = { other = 5 }", 'no product is named "other"'),
    ],
)
def test_refusals(tmp_path, ledger, cause):
    with pytest.raises(RefusedInput, match=cause):
        statistics(steady(tmp_path, f"[ledger]\n{ledger}"))
