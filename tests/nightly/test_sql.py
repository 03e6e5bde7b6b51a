"""`warranty sql` reads and exports, and can harm neither the project nor a terminal."""

import os
import pty
import shutil
import signal
import subprocess
import time

import pytest

from tests.projects import COMMAND, copy_example


@pytest.fixture
def project(tmp_path, air_conditioner, monkeypatch):
    def more_inputs(text):
        return text.replace('"claims.csv"', '["claims.csv", "more/**/*.csv"]')

    folder = copy_example("air-conditioner", tmp_path / "p", more_inputs)
    shutil.copytree(air_conditioner.out, folder / "out")
    (folder / "more/2024").mkdir(parents=True)
    (folder / "link.csv").symlink_to("claims.csv")
    monkeypatch.chdir(folder)
    return folder


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


HARMFUL = """
copy products to 'claims.csv'
COPY (select 'é' as a) /* note */ TO './out/../production.csv' (header)
copy products to claims.csv
copy products to "claims.csv"
copy products to $$claims.csv$$
copy products to ('claims' || '.csv')
copy products to 'file://{project}/claims.csv'
copy products to 'link.csv'
copy products to 'more/2024/new.csv'
copy products to 'warranty.toml'
copy products to 'out/warranty.duckdb'
copy products to 'out/warranty.duckdb.wal'
copy products to 'out/bi/reserves.parquet'
copy products to 'out/report.html'
copy products to '.' (partition_by product, overwrite)
select 1; explain analyze copy products to 'claims.csv'
prepare p as copy products to 'claims.csv'; execute p
with written as (copy products to 'claims.csv') from written
export database 'out'
attach 'out/warranty.duckdb' as again (read_write); delete from again.history.runs
attach ':memory:' as m (read_write); use m; detach warranty; attach if not exists 'out/warranty.duckdb' as w (read_only false); delete from w.history.runs
attach 'out/warranty.duckdb' as again; delete from again.history.runs
set profiling_output = 'claims.csv'
set log_query_path = 'claims.csv'
call enable_logging(storage_path := 'claims.csv')
""".strip().splitlines()  # noqa: E501


def test_no_statement_writes_over_an_input_the_settings_or_the_results(project, cli):
    before = files(project)
    for statement in HARMFUL:
        done = cli("sql", project, statement.format(project=project))
        assert (done.code, files(project) == before) == (2, True), statement
        assert "Parser Error" not in done.err, statement


@pytest.mark.parametrize(
    "question", ["backtest", "what-if --halve fan", "allocate --target .9 --at 9"]
)
def test_nor_does_a_questions_csv(project, cli, question):
    name, *options = question.split()
    done = cli(name, project, *options, "--csv", "claims.csv")
    assert done.code == 2 and "claims.csv is an input" in done.err


def test_other_files_can_be_read_and_written(project, cli):
    script = """
        set timezone = 'UTC';
        copy products to 'mine.csv'; copy products to 'mine.csv';
        copy products to 'out/bi/mine.parquet';
        copy products to 'parts' (partition_by product);
        attach 'mine.duckdb' as mine (read_write); create table mine.copy as from products;
        select (select count(*) from 'claims.csv') as copy, count(*) as export
        from 'mine.csv', 'out/bi/mine.parquet', mine.copy"""
    done = cli("sql", project, script, "--format", "csv")
    assert done.code == 0 and done.out.endswith("copy,export\n82,1\n"), done.err


def test_a_damaged_warehouse_gets_a_message(project, cli):
    path = project / "out/warranty.duckdb"
    for damaged in (path.read_bytes()[:20_000], b"not a database"):
        path.write_bytes(damaged)
        done = cli("sql", project, "from reserves")
        assert done.code == 2 and "warranty.duckdb: is damaged" in done.err


def test_a_pipe_gets_utf8_under_a_windows_code_page(project):
    done = subprocess.run(
        [*COMMAND, "sql", project, "--format", "csv"],
        input="select 'Łódź' as plant".encode(),
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert done.stdout.decode() == "plant\nŁódź\n"


def test_a_terminal_gets_no_control_codes(project):
    ours, theirs = pty.openpty()
    query = "select chr(27) || ']0;title' || chr(7) || chr(155) as name"
    subprocess.run([*COMMAND, "sql", project, query, "--format", "csv"], stdout=theirs, check=True)
    shown = os.read(ours, 4096).decode()
    os.close(ours), os.close(theirs)
    assert shown.split() == ["name", "\ufffd]0;title\ufffd\ufffd"]


def test_ctrl_c_ends_a_query_with_a_message(project):
    endless = "select 1; select count(*) from range(1e13::bigint) where hash(range) = 1"
    with subprocess.Popen(
        [*COMMAND, "sql", project, endless],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=20)[1]
        finally:
            process.kill()
    assert (process.returncode, errors.strip()) == (130, "The query was interrupted.")
