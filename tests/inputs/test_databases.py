"""Inputs from a database query, on SQLite and on a real PostgreSQL."""

import json
import logging
import socket
import sys
import traceback
from datetime import date

import pytest
import sqlalchemy as sa
from pydantic import SecretStr

from tests.databases import sqlite
from tests.projects import MONTHLY, PRODUCTION, analyse, write_project
from warranty import RefusedInput
from warranty.inputs.ingest import ingest
from warranty.runner.questions import staged
from warranty.settings import load_project
from warranty.warehouse.connection import connect
from warranty.warehouse.databases import connected

PASSWORD = "s3cr3t-Xy7"
ROWS = """(1, 'pump', '2024-01', '2024-01', 10), (2, 'pump', '2024-01', '2024-03', 20),
    (3, 'pump', '2024-02', '2024-04', 30), (4, 'fan', '2024-02', '2024-03', 40)"""


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    if request.param == "sqlite":
        return with_claims(sqlite(tmp_path / "erp.db"))
    return with_claims(request.getfixturevalue("server"))


def with_claims(database):
    database.execute(
        "create table claims (claim_id int, component text, produced text, failed text, cost int)",
        f"insert into claims values {ROWS}",
    )
    return database


def project(folder, url, query="select * from claims order by claim_id"):
    write_project(folder, MONTHLY, production=PRODUCTION)
    with (folder / "warranty.toml").open("a") as settings:
        settings.write(f"[inputs.claims]\nurl = {json.dumps(url)}\nquery = {json.dumps(query)}\n")
    return folder


def failure(folder, kind=RefusedInput):
    """Return all that a log could show of the error that a run raises."""
    with pytest.raises(kind) as raised:
        analyse(folder)
    return "".join(traceback.format_exception(raised.value))


def read(folder, query):
    with staged(load_project(folder)) as connection:
        return connection.execute(query).fetchall()


def test_a_query_goes_to_the_database_as_it_was_written(database, tmp_path):
    query = "select * from claims where component like '%p%' or component = 'a :b' order by 1;"
    folder = project(tmp_path / "project", database.url, query)
    assert read(folder, "select source_file, source_row, cost from staging.claims order by 2") == [
        ("claims query", 1, 10),
        ("claims query", 2, 20),
        ("claims query", 3, 30),
    ]


def test_a_query_is_asked_again_and_parsed_only_if_its_result_changed(tmp_path):
    database = with_claims(sqlite(tmp_path / "erp.db"))
    loaded = load_project(project(tmp_path, "sqlite:///erp.db"))  # From the project's folder.
    state = """select parsed_this_run, reading->>'$.notes[0]', (select sum(cost) from raw.claims)
        from raw.files where input = 'claims'"""

    def night():
        assert ingest(connection, loaded, tmp_path) == ([], [])
        return connection.execute(state).fetchall()

    with connect() as connection:
        assert night() == [(True, "sqlite database", 100)]
        assert night() == [(False, "sqlite database", 100)]
        database.execute("update claims set cost = 45 where claim_id = 4")
        assert night() == [(True, "sqlite database", 105)]


def test_a_column_of_sqlite_may_change_its_type_in_any_batch(tmp_path):
    sqlite(tmp_path / "erp.db").execute("create table unused (a)")
    query = """
        with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 25000)
        select 'pump' as component, '2024-01' as produced, '2024-03' as failed,
            case n when 12000 then 1.234 when 24000 then '$7.50' when 25000 then 2 end as cost
        from numbers"""
    costs = "select source_row, cost from staging.claims where cost > 0 order by 1"
    assert read(project(tmp_path, "sqlite:///erp.db", query), costs) == [
        (12000, 1.234),
        (24000, 7.5),
        (25000, 2),
    ]


def test_typed_dates_decimals_and_zoned_stamps(server, tmp_path):
    server.execute(
        f"alter database {server.engine.url.database} set timezone = 'Asia/Tokyo'",
        """create table claims (claim_id numeric(20, 2), component varchar(9), produced date,
            failed timestamptz, reported timestamp, cost numeric(12, 3))""",
        """insert into claims values
            (100, 'pump', '2024-02-03', '2024-03-31 16:00+00', null, 1000),
            (123456789012345678, 'pump', '2024-01-05', '2024-03-01 00:30+09', '2024-03-04 23:59',
                1.234)""",
    )
    rows = """
        select claim_id, day_0 + produced_from, day_0 + failed_from, day_0 + reported_from, cost
        from staging.claims, (select date '1970-01-01' as day_0) order by source_row"""
    assert read(project(tmp_path, server.url), rows) == [
        ("100", date(2024, 2, 3), date(2024, 4, 1), None, 1000),
        ("123456789012345678", date(2024, 1, 5), date(2024, 3, 1), date(2024, 3, 4), 1.234),
    ]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("select * from claims where 1 = 0", "claims query: is empty"),
        ("select * from clams", "inputs.claims: the database answered: .*clams"),
        ("select *, cost from claims", 'claims query: "cost" and "cost" could each be "cost"'),
        ("delete from claims returning *", "the database answered"),
    ],
)
def test_a_query_that_will_not_do_is_refused_and_changes_nothing(
    database, tmp_path, query, message
):
    with pytest.raises(RefusedInput, match=message):
        analyse(project(tmp_path / "project", database.url, query))
    assert database.tuples("select count(*) from claims") == [(4,)]


def test_a_wrong_password_is_refused_and_not_repeated(server, tmp_path, monkeypatch):
    url = sa.make_url(server.url).set(password=PASSWORD).render_as_string(hide_password=False)
    monkeypatch.setenv("ERP", url)
    logged = failure(project(tmp_path, "env:ERP"))
    assert "inputs.claims.url: the database refused the login" in logged
    assert PASSWORD not in logged


def test_a_server_that_is_down_is_a_failure_that_may_pass(tmp_path):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        url = f"postgres://me:{PASSWORD}@127.0.0.1:{unanswered.getsockname()[1]}/erp"
        logged = failure(project(tmp_path, url), ConnectionError)
    assert "inputs.claims.url: cannot reach the database" in logged
    assert PASSWORD not in logged


def test_a_whole_run_holds_no_password_and_outlasts_a_cut_connection(server, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    results = analyse(project(tmp_path, with_claims(server).url))
    cut_in_the_third_batch = """
        select n as claim_id, 'pump' as component, '2024-01' as produced, '2024-03' as failed,
            case when n = 25000 then pg_terminate_backend(pg_backend_pid()) end as remark
        from generate_series(1, 50000) as n"""
    logged = failure(project(tmp_path, server.url, cut_in_the_third_batch), ConnectionError)

    assert "the connection was cut" in logged
    assert results.tuples("select count(*), sum(cost) from marts.claim_facts") == [(4, 100)]
    password = server.engine.url.password
    assert password not in logged + caplog.text
    for path in results.out.rglob("*"):
        assert path.is_dir() or password.encode() not in path.read_bytes(), path
    # The warehouse compresses its text, so its bytes prove little.
    with connect(results.out / "warranty.duckdb", read_only=True) as warehouse:
        for schema, table in warehouse.sql("select schema, name from (show all tables)").fetchall():
            assert password not in str(warehouse.sql(f"from {schema}.{table}").fetchall()), table


@pytest.mark.parametrize(
    ("url", "message"),
    [
        (f"mysql://me:{PASSWORD}@127.0.0.1/erp", 'Run: pip install "warranty[mysql]"'),
        (f"postgresql+psycopg2://me:{PASSWORD}@127.0.0.1/erp", "Run: pip install psycopg2-binary"),
        (f"mssql://?odbc_connect=Server=127.0.0.1;PWD={PASSWORD}", "Run: pip install pyodbc"),
        (f"sybase://me:{PASSWORD}@127.0.0.1/erp", '"sybase" is no kind of database'),
        (f"postgresql://me:a@{PASSWORD}@127.0.0.1/erp", "write @ as %40"),
        (f"postgresql://me:{PASSWORD}/erp", "is no database address"),
        (f"Server=erp;Password={PASSWORD}", "is no database address"),
        (f"env:postgresql://me:{PASSWORD}@127.0.0.1/erp", "the name of an environment variable"),
        ("env:WARRANTY_NOT_SET", "the environment variable WARRANTY_NOT_SET is not set"),
        ("sqlite:///missing.db", "no such file: missing.db"),
    ],
)
def test_an_address_that_will_not_do_is_refused_without_its_password(
    tmp_path, monkeypatch, url, message
):
    for driver in ("pymysql", "psycopg2", "pyodbc"):
        monkeypatch.setitem(sys.modules, driver, None)  # As if it were not installed.
    address = SecretStr(url)
    with pytest.raises(RefusedInput) as raised, connected(address, "url", tmp_path, False):
        pass
    assert message in str(raised.value)
    assert PASSWORD not in "".join(traceback.format_exception(raised.value))
    assert not (tmp_path / "missing.db").exists()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('[inputs]\nclaims = "URL"', "inputs.claims: is an address, not a path"),
        ('[inputs.claims]\nurl = "URL"', "needs either url and query"),
        (
            '[inputs.claims]\nurl = ["URL"]\nquery = "x"',
            "inputs.claims.url: must be a valid string",
        ),
        ('[inputs.claims]\nuri = "URL"\nquery = "x"', 'the nearest known one is "url"'),
        ('bi = "URL"', "bi: must be"),
    ],
)
def test_a_misplaced_address_is_not_repeated(tmp_path, settings, message):
    url = f"postgresql://me:{PASSWORD}@127.0.0.1/erp"
    (tmp_path / "warranty.toml").write_text(settings.replace("URL", url))
    logged = failure(tmp_path)
    assert message in logged
    assert PASSWORD not in logged
