"""A stored warehouse opens, whole, in every later release, and no mart column ever goes.

Each fixture was written by the release that it is named for. Never write one again.
"""

import gzip
from pathlib import Path

import pytest
from pytest import approx

from tests.projects import CLAIMS, MONTHLY, PRODUCTION, Results, analyse, write_project
from warranty.warehouse import versions
from warranty.warehouse.connection import connect

COLUMNS = """select table_name, column_name, data_type from duckdb_columns()
    where schema_name = ? order by table_name, column_index"""


def stored(out, version=1):
    packed = Path(__file__).parent / f"format-{version}.duckdb.gz"
    out.mkdir()
    (out / "warranty.duckdb").write_bytes(gzip.decompress(packed.read_bytes()))
    return Results(out)


def assert_history_is_kept(before, after):
    # Later runs fill in what came of each forecast.
    columns = [each for each in before.tuples(COLUMNS, "history") if "actual" not in each[1]]
    for table in {table for table, _, _ in columns}:
        names = ", ".join(name for owner, name, _ in columns if owner == table)
        query = f"select {names} from history.{table} where run_id = 1 order by all"
        assert after.tuples(query) == before.tuples(query)


@pytest.fixture(scope="module")
def release_1(tmp_path_factory):
    return stored(tmp_path_factory.mktemp("release-1") / "out")


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """Release 1's warehouse after one more run, with one more claim."""
    claims = CLAIMS + "5,fan,2024-01,2024-04,50\n"
    project = tmp_path_factory.mktemp("upgraded")
    stored(project / "out")
    return analyse(write_project(project, MONTHLY, production=PRODUCTION, claims=claims))


def test_every_mart_column_of_release_1_is_still_there_with_its_type(release_1, upgraded):
    promised = set(release_1.tuples(COLUMNS, "marts"))
    assert len({table for table, _, _ in promised}) == 54
    assert promised - set(upgraded.tuples(COLUMNS, "marts")) == set()


def test_a_format_1_warehouse_opens_whole(release_1, upgraded):
    assert release_1.value("select sum(cost) from marts.claim_facts") == approx(100)
    assert release_1.value("select version from meta.format") == 1
    assert upgraded.value("select version from meta.format") == versions.FORMAT_VERSION >= 2
    assert upgraded.tuples(
        "select run_id, sum(failures) from history.component_fits group by 1 order by 1"
    ) == [(1, 4), (2, 5)]
    assert upgraded.tuples("from mine.notes") == [("kept",)]


def test_every_row_of_format_1s_history_is_kept(release_1, upgraded):
    assert_history_is_kept(release_1, upgraded)


def test_a_format_2_warehouse_opens_whole(tmp_path):
    release_2 = stored(tmp_path / "as-released", version=2)
    stored(tmp_path / "out", version=2)
    settings = MONTHLY.replace("2024-04-30", "2024-05-31")
    claims = CLAIMS + "5,fan,2024-01,2024-05,50\n"
    later = analyse(write_project(tmp_path, settings, production=PRODUCTION, claims=claims))

    assert release_2.value("select version from meta.format") == 2
    assert set(release_2.tuples(COLUMNS, "marts")) <= set(later.tuples(COLUMNS, "marts"))
    assert_history_is_kept(release_2, later)
    assert later.tuples("from mine.notes") == [("kept",)]
    # The forecast that it stored is scored by the claim that has come since.
    assert later.tuples(
        """select actual from history.forecasts
        where run_id = 1 and component is null and periods_ahead = 1"""
    ) == [(1,)]


def test_a_migrated_history_has_the_columns_of_a_new_one(upgraded, air_conditioner):
    assert upgraded.tuples(COLUMNS, "history") == air_conditioner.tuples(COLUMNS, "history")


def test_a_migration_runs_once(tmp_path):
    with connect(stored(tmp_path / "out").out / "warranty.duckdb") as connection:
        versions.migrate(connection, "stored")
        connection.execute("insert into history.feeds (run_id) values (7)")
        versions.migrate(connection, "stored")
        assert connection.execute("select run_id from history.feeds").fetchall() == [(7,)]
