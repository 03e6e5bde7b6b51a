"""Which changes of an export are a loss, and when a feed has stopped. Every count is by hand."""

from datetime import date

import pytest

from tests.projects import PRODUCTION, as_csv
from warranty import RefusedInput
from warranty.inputs.ingest import ingest
from warranty.runner import feed
from warranty.settings import load_project
from warranty.warehouse.connection import connect
from warranty.warehouse.versions import migrate

SETTINGS = '[inputs]\nproduction = "production*.csv"\nclaims = "claims*.csv"\n'
TODAY = date(2024, 6, 1)


def with_ids(*claims):
    """Each claim is an id and the month of 2024 in which it failed."""
    rows = [(id_, "pump", f"2023-{month:02}", f"2024-{month:02}") for id_, month in claims]
    return as_csv("claim_id,component,produced,failed", rows)


def counted(**by_month):
    rows = [("pump", "2023-01", f"2024-0{month[1]}", count) for month, count in by_month.items()]
    return as_csv("component,produced,failed,count", rows)


@pytest.fixture
def night(tmp_path):
    """Return a function that changes some files (None: deletes one), and reviews the feed."""
    (tmp_path / "warranty.toml").write_text(SETTINGS)
    (tmp_path / "production.csv").write_text(PRODUCTION)
    run_ids = iter(range(1, 100))
    with connect() as connection:
        migrate(connection, "memory")

        def review(today=TODAY, accept_loss=False, **files):
            for name, text in files.items():
                path = tmp_path / f"{name}.csv"
                path.unlink() if text is None else path.write_text(text)
            with feed.comparing_rows(connection):
                assert ingest(connection, load_project(tmp_path), tmp_path)[1] == []
            found = feed.review_feed(connection, today, accept_loss)
            feed.record_feed(connection, next(run_ids), found)
            return found

        yield review


def losses(found):
    return {(loss.file, loss.counted): loss.amount for loss in found.open_losses}


def test_a_loss_stays_until_the_rows_return(night):
    first = with_ids((1, 1), (2, 1), (3, 2))
    night(claims_a=first, claims_b=with_ids((4, 3)))
    # More new claims than lost ones, in the same months, hide nothing.
    more = with_ids((4, 3), (5, 1), (6, 1), (7, 2), (8, 2))
    assert losses(night(claims_a=with_ids(), claims_b=more)) == {("claims_a.csv", "claims"): 3}
    assert losses(night()) == {("claims_a.csv", "claims"): 3}
    assert losses(night(claims_a=with_ids((1, 1)))) == {("claims_a.csv", "claims"): 2}
    assert losses(night(claims_a=None, claims_c=first)) == {}


def test_an_accepted_loss_is_forgotten_and_a_later_one_is_not(night):
    night(claims=with_ids((1, 1), (2, 1), (3, 2)))
    night(claims=with_ids((2, 1), (3, 2)))
    accepted = night(accept_loss=True)
    assert [notice.level for notice in feed.loss_notices(accepted)] == ["note"]
    feed.refuse_shrinkage(accepted, 0)
    assert night().losses == []
    assert losses(night(claims=with_ids((3, 2)))) == {("claims.csv", "claims"): 1}


def test_a_new_snapshot_with_a_corrected_date_loses_nothing(night):
    night(claims_1=with_ids((1, 1), (2, 2)), claims_2=with_ids((1, 1), (2, 2), (3, 3)))
    corrected = with_ids((1, 1), (2, 2), (3, 3)).replace("2024-02", "2024-04")
    found = night(claims_1=None, claims_2=None, claims_3=corrected)
    assert (found.losses, found.claims) == ([], 3)


def test_ids_that_restart_in_each_file_hide_no_loss(night):
    night(claims_1=with_ids((1, 1), (2, 1)), claims_2=with_ids((1, 2), (2, 2)))
    assert losses(night(claims_1=None)) == {("claims_1.csv", "claims"): 2}


def test_rows_without_ids_are_compared_period_by_period(night):
    night(claims_a=counted(m1=10, m2=20), claims_b=counted(m2=5, m3=7))
    # January rolls out of the export as April rolls in, and February moves to the other file.
    found = night(claims_a=counted(m4=50), claims_b=counted(m2=24, m3=7))
    assert losses(found) == {("claims_a.csv", "claims"): 11}
    assert losses(night(claims_a=counted(m1=10, m2=1, m4=50))) == {}


def test_vanished_units_are_a_loss_and_max_shrink_is_a_share_of_those_known(night):
    night(claims=counted(m3=1))
    found = night(production="produced,units\n2024-02,200\n2024-03,900")
    assert losses(found) == {("production.csv", "units"): 100}
    feed.refuse_shrinkage(found, 0.34)
    with pytest.raises(RefusedInput, match=r"(?s)production.csv: 100 units.*33.3% of the 300"):
        feed.refuse_shrinkage(found, 0.33)


def test_small_losses_add_up_to_a_refusal(night):
    night(claims=counted(m1=100))
    feed.refuse_shrinkage(night(claims=counted(m1=96)), 0.05)
    with pytest.raises(RefusedInput, match=r"8\.0% of the 100 claims"):
        feed.refuse_shrinkage(night(claims=counted(m1=92)), 0.05)


def test_rows_that_new_settings_leave_out_have_not_vanished(night, tmp_path):
    night(claims=with_ids((1, 1), (2, 1)))
    (tmp_path / "warranty.toml").write_text(SETTINGS + '[only.claims]\nclaim_id = "1"')
    found = night()
    assert (found.claims, found.losses) == (1, [])


def test_a_nevada_chart_and_a_life_table_are_guarded_too(night, tmp_path):
    (tmp_path / "warranty.toml").write_text('[inputs]\nnevada = "nevada.csv"\nlife = "life.csv"')
    chart = "produced,units,2024-02,2024-03\n2024-01,100,3,4\n"
    life = "component,age_from,age_to,count\nbelt,1,2,5\nbelt,9,,"
    night(nevada=chart + "2024-02,200,,6", life=life + "95")
    assert losses(night(nevada=chart, life=life + "90")) == {
        ("nevada.csv", "units"): 200,
        ("nevada.csv", "claims"): 6,
        ("life.csv", "units"): 5,
    }


def test_a_feed_is_stale_from_its_newest_claim_or_the_last_run_that_found_more(night):
    typo = "\n9,pump,2023-01,2042-03"
    found = night(claims=with_ids((1, 1), (2, 3)) + typo)
    assert found.newest_claim == found.last_arrival == date(2024, 3, 31)
    assert feed.stale_warning(found.last_arrival, date(2024, 4, 13), 14) is None
    assert "since 2024-03-31, 14 days" in feed.stale_warning(
        found.last_arrival, date(2024, 4, 14), 14
    )
    # The same claims under a new name are no arrival. A late claim, though of an old month, is.
    assert night(claims_2=with_ids((1, 1), (2, 3))).last_arrival == date(2024, 3, 31)
    assert night(claims_2=with_ids((3, 2))).last_arrival == TODAY
    assert night(today=date(2024, 9, 1)).last_arrival == TODAY


def test_numbered_periods_are_no_dates(night):
    found = night(production="produced,units\n1,9", claims="component,produced,failed\npump,1,3")
    assert (found.newest_claim, found.last_arrival) == (None, TODAY)
