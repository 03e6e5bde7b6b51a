"""The marts published to the user's database, on SQLite and on a real PostgreSQL."""

import traceback
from datetime import date

import pytest

from tests.databases import sqlite
from tests.projects import CLAIMS, MONTHLY, PRODUCTION, analyse, write_project
from warranty import RefusedInput
from warranty.settings import load_project
from warranty.warehouse import hosted
from warranty.warehouse.marts import marts

AWKWARD = "Łódź'); drop table notes; -- 100%s"


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    if request.param == "sqlite":
        return sqlite(tmp_path / "bi.db")
    return request.getfixturevalue("server")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    claims = CLAIMS.replace("fan", AWKWARD)
    folder = tmp_path_factory.mktemp("hosted")
    return analyse(write_project(folder, MONTHLY, production=PRODUCTION, claims=claims))


@pytest.fixture
def few_marts(monkeypatch):
    """Most tests need no more than these, which take a tenth of the time."""
    few = {name: marts()[name] for name in ("alerts", "claim_facts", "products", "reserves")}
    monkeypatch.setattr(hosted, "marts", lambda: few)


def publishing(results, database, folder=None, **more):
    tables = {"bi": {"database": database.url, **more}}
    project = load_project(folder or results.out.parent, tables=tables)
    return hosted.publishing_to_database(results.out / "warranty.duckdb", project)


def publish(results, database, **more):
    with publishing(results, database, **more) as remarks:
        return remarks


def test_every_mart_arrives_once_beside_the_users_tables(results, database):
    database.execute("create table notes (note text)", "insert into notes values ('mine')")
    publish(results, database)
    database.execute("create view costs as select component, cost from claim_facts")
    assert publish(results, database) == []

    for name in marts():
        size = results.tuples(f"select count(*) from marts.{name}")
        assert database.tuples(f"select count(*) from {name}") == size, name
    assert database.tuples("select * from costs where cost > 25 order by cost") == [
        ("pump", 30),
        (AWKWARD, 40),
    ]
    assert database.tuples("select * from notes") == [("mine",)]
    assert database.tuples("select distinct run_id from warranty_tables") == [(1,)]


def test_a_schema_is_made_and_its_columns_are_typed_and_described(few_marts, results, server):
    server.execute("create table products (mine int)")
    publish(results, server, schema="Warranty BI")

    facts = (
        'select failed, claims, is_out_of_warranty from "Warranty BI".claim_facts where cost = 20'
    )
    assert server.tuples(facts) == [(date(2024, 3, 1), 1, False)]
    described = """select obj_description('"Warranty BI".reserves'::regclass)"""
    assert server.tuples(described) == [(marts()["reserves"].comment,)]


@pytest.mark.parametrize("name", ["products", "warranty_tables"])
def test_a_table_that_we_did_not_make_is_not_touched(few_marts, results, database, name):
    database.execute(f"create table {name} (product text)", f"insert into {name} values ('mine')")
    with pytest.raises(RefusedInput, match=f'did not make, and will not touch: "{name}"'):
        publish(results, database)
    assert database.tuples(f"select * from {name}") == [("mine",)]
    assert database.tables() == [name]


def test_nor_is_one_that_took_the_place_of_ours(few_marts, results, database):
    publish(results, database)
    database.execute("drop table alerts", "create table alerts (product text)")
    with pytest.raises(RefusedInput, match='will not touch: "alerts"'):
        publish(results, database)


def test_readers_see_the_last_marts_until_all_is_done(few_marts, results, database):
    publish(results, database)
    database.execute("update claim_facts set cost = 1")
    total = "select sum(cost) from claim_facts"

    with pytest.raises(OSError, match="disk"), publishing(results, database):
        assert database.tuples(total) == [(4,)]
        raise OSError("The disk is full.")
    assert database.tuples(total) == [(4,)]


def test_a_connection_cut_midway_leaves_the_last_marts(few_marts, results, server):
    publish(results, server)
    server.execute(
        "update claim_facts set cost = 1",
        """create function cut() returns trigger language plpgsql
        as 'begin perform pg_terminate_backend(pg_backend_pid()); return new; end'""",
        "create trigger cut before insert on reserves for each row execute function cut()",
    )
    with pytest.raises(ConnectionError, match="the connection was cut") as raised:
        publish(results, server)
    assert server.engine.url.password not in "".join(traceback.format_exception(raised.value))
    assert server.tuples("select sum(cost) from claim_facts") == [(4,)]


def test_the_table_of_an_earlier_release_gains_its_new_column(few_marts, results, database):
    publish(results, database)
    database.execute(
        "alter table claim_facts drop column cost",
        "update warranty_tables set column_names = 'product' where table_name = 'claim_facts'",
    )
    publish(results, database)
    assert database.tuples("select sum(cost) from claim_facts") == [(100,)]


def test_taking_the_place_of_another_project_is_remarked_on(few_marts, results, tmp_path):
    database = sqlite(tmp_path / "bi.db")
    publish(results, database, folder=write_project(tmp_path / "tractors"))
    (remark,) = publish(results, database)
    assert 'the project "tractors"' in remark
