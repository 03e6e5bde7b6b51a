"""Nothing is lost: not to a kill, a full disk, an analyst or a second run."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime

import duckdb
import pytest

import warranty
from tests.projects import (
    CLAIMS,
    COMMAND,
    MONTHLY,
    PRODUCTION,
    Results,
    analyse,
    command,
    write_project,
)
from warranty import RefusedInput
from warranty.runner import stages
from warranty.runner.status import read_status
from warranty.warehouse import publishing
from warranty.warehouse.connection import connect

MORE_CLAIMS = CLAIMS + "5,fan,2024-01,2024-04,50\n"


@pytest.fixture(scope="module")
def first_results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    return analyse(write_project(folder, MONTHLY, production=PRODUCTION, claims=CLAIMS)).out


@pytest.fixture
def project(tmp_path, first_results):
    """A project that has run once, and has a new claim since."""
    shutil.copytree(first_results, tmp_path / "out")
    return write_project(tmp_path, MONTHLY, production=PRODUCTION, claims=MORE_CLAIMS)


def published(project):
    out = project / "out"
    return {
        p.relative_to(out): p.read_bytes()
        for p in out.rglob("*")
        if p.is_file() and not {".work", ".lock", ".journal.json"} & set(p.parts)
    }


def execute(project, statements):
    with connect(project / "out/warranty.duckdb") as connection:
        connection.execute(statements)


@contextmanager
def analyst(project, read_only):
    """Yield a function that runs SQL in another process, which holds the warehouse."""
    script = (
        "import sys; from warranty.warehouse.connection import connect\n"
        f"connection = connect(sys.argv[1], read_only={read_only})\n"
        "for line in sys.stdin: print(connection.execute(line).fetchall(), flush=True)"
    )
    arguments = [sys.executable, "-c", script, project / "out/warranty.duckdb"]
    with subprocess.Popen(
        arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:

        def ask(query):
            print(query, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        ask.process = process
        ask("select 1")
        yield ask


def status(project):
    return read_status(project, None, datetime.now(UTC), None)


def test_killed_runs_leave_the_last_results(project):
    before, work = published(project), project / "out/.work"
    for appears, how, cause in (
        ("warranty.duckdb", signal.SIGKILL, "it was killed"),
        ("report.html", signal.SIGTERM, "A signal ended it"),
        ("bi/alerts.parquet", signal.SIGKILL, "it was killed"),
    ):
        with subprocess.Popen([*COMMAND, "run", project, "--direct"]) as process:
            while not (work / appears).exists():
                assert process.poll() is None
                time.sleep(0.005)
            assert status(project).problems == []
            process.send_signal(how)
        assert published(project) == before
        assert [cause in problem for problem in status(project).problems] == [True]
    assert analyse(project).value("select count(*) from marts.claim_audit") == 5
    assert not work.exists()


def test_a_run_that_cannot_write_leaves_the_last_results(project):
    before = published(project)
    done = command(
        "run",
        project,
        "--direct",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6)),
    )
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert done.stderr.startswith("Failed: The disk is full.")
    assert published(project) == before


def test_refused_input_leaves_the_last_results(project):
    before = published(project)
    (project / "claims.csv").write_text(MORE_CLAIMS.replace("2024-03", "soon"))
    with pytest.raises(RefusedInput):
        analyse(project)
    assert published(project) == before


def test_a_second_run_is_told_who_holds_the_project(project):
    with stages.begin(stages.Request(project)) as first:
        second = command("run", project, "--direct")
        assert stages.run_stages(first).run_id == 2
    assert second.returncode == 1
    assert f"held by another run: process {os.getpid()}" in second.stderr


def test_a_writer_loses_nothing_and_its_log_never_reaches_the_new_warehouse(project):
    out, count = project / "out", "select count(*) from marts.component_fits"
    with analyst(project, read_only=False) as ask:
        ask("create schema mine; create table mine.notes as select 'before' as note")
        (remark,) = warranty.run(project)._summary.remarks
        assert "goes to held-before-run-2.duckdb" in remark
        ask("insert into mine.notes values ('after')")
        assert Results(out).tuples("from mine.notes") == [("before",)]
        assert Results(out).value("select count(*) from marts.claim_audit") == 5
        ask("delete from marts.component_fits; create table later as select 'work' as note")
        assert (out / "warranty.duckdb.wal").stat().st_size > 0
        assert Results(out).value(count) == 2
        # It is still there on the next night, and somebody has deleted its file.
        (out / "held-before-run-2.duckdb").unlink()
        assert analyse(project).value(count) == 2
        ask.process.kill()
    (remark,) = warranty.run(project)._summary.remarks
    assert "last changes are in held-before-run-2.duckdb" in remark
    assert Results(out).tuples(f"select ({count}), count(*) from history.runs") == [(2, 4)]
    with connect(out / "held-before-run-2.duckdb") as old:
        assert old.execute("from later").fetchall() == [("work",)]
        assert old.execute("from mine.notes").fetchall() == [("before",), ("after",)]
    assert not (out / "warranty.duckdb").is_symlink()
    assert [path.name for path in out.iterdir() if path.is_dir()] == ["bi"]


@pytest.mark.parametrize("read_only", [True, False])
def test_a_notebook_that_starts_the_run_is_a_writer_only_if_it_writes(project, read_only):
    with duckdb.connect(project / "out/warranty.duckdb", read_only=read_only):
        remarks = warranty.run(project)._summary.remarks
    held = list((project / "out").glob("held-*"))
    assert (len(remarks), len(held)) == ((0, 0) if read_only else (1, 1))
    assert Results(project / "out").value("select count(*) from marts.claim_audit") == 5


def test_a_file_that_cannot_be_replaced_is_named_and_leaves_the_last_results(project, monkeypatch):
    (project / "out/bi/reserves.parquet").unlink()
    (project / "out/bi/reserves.parquet").mkdir()
    before = published(project)
    monkeypatch.setattr(publishing, "RETRY_DELAYS", (0,))
    with pytest.raises(OSError, match=r"bi/reserves\.parquet cannot be replaced"):
        analyse(project)
    assert published(project) == before


def test_neither_a_users_names_nor_a_reader_disturb_the_run(project):
    names = ("staging.claims", "core.claims", "main.cells", "main.read_cells", "marts.mine")
    tables = "".join(f"create table {name} as select '{name}' as own;" for name in names)
    # A macro of a built-in's name would otherwise take its place in the run's SQL.
    execute(
        project, f"create schema staging; create schema core; {tables} create macro upper(x) as 'x'"
    )
    with analyst(project, read_only=True) as ask:
        results = analyse(project)
        assert ask("select count(*) from marts.claim_audit") == "[(4,)]"
    assert results.value("select count(*) from marts.claim_audit") == 5
    assert [results.value(f"from {name}") for name in names] == list(names)
    assert results.value("select sum(failures) from marts.component_fits") == 5


def test_a_missing_warehouse_is_said_to_start_a_new_history(project, first_results):
    assert Results(first_results).notices("new_history") == []
    (project / "out/warranty.duckdb").unlink()
    (warning,) = warranty.run(project)._summary.urgent
    assert "starts a new history" in warning


def test_damage_deep_in_the_warehouse_is_named(project):
    path = project / "out/warranty.duckdb"
    execute(project, "insert into raw.claims (claim_id) select uuid() from range(20000)")
    with connect(path, read_only=True) as connection:
        blocks = """select max(block_id) from pragma_storage_info('raw.claims')
            where column_name = 'claim_id'"""
        ((block,),) = connection.execute(blocks).fetchall()
    with path.open("rb+") as file:
        file.seek(3 * 4096 + block * 256 * 1024 + 100)  # Past DuckDB's three headers.
        file.write(b"damage")
    connect(path, read_only=True).close()
    with pytest.raises(RefusedInput, match=r"out/warranty\.duckdb: is damaged"):
        analyse(project)


USERS_OBJECTS = """
    create schema mine;
    create type mine.mood as enum ('good', 'bad');
    create sequence mine.ids;
    create table mine.owners (id integer primary key default nextval('mine.ids'), mood mine.mood);
    create table mine.parts (owner integer references mine.owners (id));
    insert into mine.owners (mood) values ('good');
    create view mine.claims as select count(*) from marts.claim_audit;
    create macro mine.twice(x) as 2 * x;
    create table scratch as select 7;
"""


def test_users_objects_survive_even_if_changed_during_the_run(project):
    execute(project, USERS_OBJECTS)
    assert analyse(project).tuples("from mine.claims") == [(5,)]
    with stages.begin(stages.Request(project)) as run:
        products = stages.derive(run, stages.read(run))
        execute(project, "insert into mine.owners (mood) values ('bad'); drop table scratch")
        stages.store(run, stages.analyse(run, products))
        stages.publish(run, stages.report(run))
    results = Results(project / "out")
    assert results.tuples("select mine.twice(id), mood from mine.owners") == [
        (2, "good"),
        (4, "bad"),
    ]
    assert results.value("select count(*) from duckdb_tables() where table_name = 'scratch'") == 0
    assert results.value("select count(*) from history.runs") == 3
    assert (
        results.value(
            "select count(*) from duckdb_columns() where schema_name = 'marts' and comment is null"
        )
        == 0
    )
    assert 0 < results.value("select marts.system_reliability_at('default', 3)") < 1


def test_an_incremental_run_equals_a_fresh_one(tmp_path):
    folder = write_project(tmp_path / "p", MONTHLY, production=PRODUCTION)
    with (folder / "warranty.toml").open("a") as settings:
        settings.write('claims = "claims-*.csv"')
    header = CLAIMS.splitlines()[0]
    for name, text in {
        "b": CLAIMS,
        "c": f"{header}\n7,fan,2024-01,2024-02,1",
        "d": f"{header}\n8,hose,2024-01,2024-02,1",
    }.items():
        (folder / f"claims-{name}.csv").write_text(text)
    analyse(folder)
    (folder / "claims-a.csv").write_text(f"{header}\n1,PUMP,2024-01,2024-04,9")
    (folder / "claims-c.csv").write_text(f"{header}\n7,fan,2024-01,2024-03,1")
    (folder / "claims-d.csv").unlink()
    nightly = analyse(folder)
    assert nightly.tuples(
        "select file from history.inputs where run_id = 2 and was_parsed order by 1"
    ) == [("claims-a.csv",), ("claims-c.csv",)]
    assert "claims-d.csv" in nightly.notices("file_gone")[0]
    assert nightly.marts() | {"notices": None} == analyse(folder, tmp_path / "fresh").marts() | {
        "notices": None
    }


def test_a_change_of_settings_parses_again(project):
    write_project(
        project, MONTHLY + '[columns.claims]\ncost = ""', production=PRODUCTION, claims=CLAIMS
    )
    assert analyse(project).value("select count(cost) from marts.claim_facts") == 0


def test_history_and_what_changed(project):
    results = analyse(project)
    assert results.tuples(
        "select run_id, sum(failures) from history.component_fits group by 1 order by 1"
    ) == [(1, 4), (2, 5)]
    assert (
        json.loads(results.value("select settings from history.runs where run_id = 1"))["analysis"][
            "warranty"
        ]
        == 12
    )
    report = (results.out / "report.html").read_text()
    assert all(
        text in report
        for text in ("Files changed: claims.csv.", "changed by +1.", "The reserve moved from")
    )
    assert "Nothing has changed." in (analyse(project).out / "report.html").read_text()


def test_a_newer_format_or_a_damaged_file_is_refused_and_left_alone(project):
    execute(project, "update meta.format set version = 99")
    with pytest.raises(RefusedInput, match="has format 99, written by a newer release"):
        analyse(project)
    (project / "out/warranty.duckdb").write_text("not a database")
    with pytest.raises(RefusedInput, match="damaged"):
        analyse(project)
    assert (project / "out/warranty.duckdb").read_text() == "not a database"


def test_a_later_file_may_bring_a_new_column(tmp_path):
    folder = write_project(tmp_path, MONTHLY, production=PRODUCTION)
    with (folder / "warranty.toml").open("a") as settings:
        settings.write('claims = "claims-*.csv"')
    (folder / "claims-1.csv").write_text("component,produced,failed\npump,2024-01,2024-02")
    analyse(folder)
    (folder / "claims-2.csv").write_text("component,produced,failed,cost\nfan,2024-01,2024-03,7")
    results = analyse(folder)
    assert results.tuples("select component, cost from marts.claim_facts order by claim_key") == [
        ("pump", None),
        ("fan", 7),
    ]
    assert results.value("select count(*) from history.inputs where run_id = 2 and was_parsed") == 1
