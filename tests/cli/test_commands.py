import json
import os
import pty
import re
import subprocess
import sys

import pytest

import warranty
from tests.projects import (
    CLAIMS,
    COMMAND,
    DATA,
    MONTHLY,
    PRODUCTION,
    analyse,
    command,
    write_project,
)


def test_run_ends_with_the_headline_and_the_reports_path(tmp_path):
    done = command("run", DATA / "air-conditioner", "--direct", "--out", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "31.8% of units fail within the 156-week warranty" in done.stdout
    assert done.stdout.endswith(f"Report: {tmp_path / 'report.html'}\n")


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("claims.csv", None, "claims.csv: no such file"),
        ("claims.csv", "", "claims.csv: is empty"),
        ("claims.csv", CLAIMS.replace("failed", "x"), 'claims.csv, row 1: no column "failed"'),
        ("warranty.toml", None, "warranty.toml: No such file"),
        (
            "warranty.toml",
            "[analysis]\nwaranty = 3",
            'analysis.waranty: unknown key; the nearest known one is "warranty"',
        ),
        ("warranty.toml", "[components.pump]\nsplitat = 3", 'the nearest known one is "split_at"'),
        (
            "warranty.toml",
            "[analysis]\nwarranty = -1",
            "analysis.warranty: must be greater than 0, not -1",
        ),
        ("warranty.toml", "[analysis", "is not valid TOML"),
    ],
    ids=range(8),
)
def test_refused_input_exits_with_2_and_one_message(cli, tmp_path, file, content, message):
    write_project(tmp_path, MONTHLY, production=PRODUCTION, claims=CLAIMS)
    (tmp_path / file).unlink() if content is None else (tmp_path / file).write_text(content)
    done = cli("run", tmp_path, "--direct")
    assert (done.code, done.out) == (2, "")
    assert message in done.err
    assert done.err.count("Refused") == 1 and "Traceback" not in done.err


def in_a_terminal(*arguments, typed=""):
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, *arguments],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
    ):
        os.close(theirs)
        os.write(ours, typed.encode())
        shown = b""
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:
            os.close(ours)
    return shown.decode()


def test_a_terminal_shows_progress(tmp_path):
    assert "Deriving the life tables" in in_a_terminal(
        "run", DATA / "air-conditioner", "--direct", "--out", tmp_path
    )


def test_sql_prints_three_ways_and_cannot_write(cli, air_conditioner):
    def sql(*arguments):
        return cli("sql", DATA / "air-conditioner", "--out", air_conditioner.out, *arguments)

    query = "select component, failures from marts.component_fits where failures > 0"
    assert sql(query).out.split() == [
        "component",
        "failures",
        "---------",
        "--------",
        "condenser",
        "82",
    ]
    assert sql(query, "--format", "csv").out == "component,failures\ncondenser,82\n"
    assert json.loads(sql(query, "--format", "json").out) == [
        {"component": "condenser", "failures": 82}
    ]
    assert "tubing" in sql("--example", "critical_components").out
    refused = sql("drop table marts.alerts")
    assert refused.code == 2 and "read-only" in refused.err


def test_the_sql_prompt_outlives_a_mistake(air_conditioner):
    shown = in_a_terminal(
        "sql", "x", "--out", air_conditioner.out, typed="selec 1;\nselect 41000 +\n1;\n.quit\n"
    )
    assert "syntax error" in shown and "41001" in shown


def test_init_proposes_a_mapping_that_runs(tmp_path):
    (tmp_path / "built.csv").write_text("Build Date;Qty\n01/2024;100\n02/2024;200")
    (tmp_path / "repairs.csv").write_text(
        "Part;Build Date;Date of the failure\npump;01/2024;03/2024"
    )
    done = command(
        "init", "mine", "--production", "built.csv", "--claims", "repairs.csv", cwd=tmp_path
    )
    assert 'units = "Qty"' in done.stdout and 'To settle: no column "failed"' in done.stdout
    settings = tmp_path / "mine/warranty.toml"
    settings.write_text(
        settings.read_text().replace(
            '# failed = "Date of the failure"', 'failed = "Date of the failure"'
        )
    )
    assert analyse(tmp_path / "mine").tuples(
        "select units, failures from marts.component_fits"
    ) == [(300, 1)]
    assert command("init", tmp_path / "mine").returncode == 2


def test_init_copies_an_example(cli, tmp_path):
    assert cli("init", tmp_path, "--example", "farm-machine").code == 0
    assert (tmp_path / "life.csv").read_text() == (DATA / "farm-machine/life.csv").read_text()


def test_check_reports_every_problem_at_once_and_writes_nothing(cli, tmp_path):
    files = {
        "production": PRODUCTION + "\n2024-03,lots",
        "claims": CLAIMS.replace("failed", "Repair date") + "5,pump,2024-01,soon,1",
        "models": "component,distribution,scale\nbelt,exponential,-3",
    }
    done = cli("check", write_project(tmp_path, MONTHLY, **files))
    assert done.code == 2
    assert '"Repair date" is failed' in done.out
    assert all(
        place in done.err
        for place in ("production.csv, row 4", "models.csv, row 2", "claims.csv, row 6")
    )
    assert not (tmp_path / "out").exists()
    assert cli("check", DATA / "people-mover").out.endswith("Ready to run.\n")


def test_simulate_is_seeded_and_can_be_backtested(cli, tmp_path):
    for name in "ab":
        cli("simulate", tmp_path / name, "--products", 1, "--components", 2, "--seed", 5)
    assert (tmp_path / "a/claims.csv").read_text() == (tmp_path / "b/claims.csv").read_text()
    assert "Simulated" in (tmp_path / "a/warranty.toml").read_text()
    done = cli("backtest", tmp_path / "a", "--origins", 2, "--csv", tmp_path / "rows.csv")
    assert "naive error" in done.out and "coverage" in done.out
    assert (tmp_path / "rows.csv").read_text().startswith("as_of,product,component,periods_ahead")


def test_allocate_and_what_if(cli):
    project = DATA / "air-conditioner"
    done = cli("allocate", project, "--target", 0.75, "--at", 156, "--method", "classical")
    assert re.search(r"from 0.682433 to 0.750000.*\n.*\n.*\nfan +0.8095\d+ +0.8896", done.out)
    assert "0.682433 -> 0.7584" in cli("what-if", project, "--halve", "Fan").out
    assert cli("allocate", project, "--target", 1.5, "--at", 156).code == 2


def test_help_loads_nothing_heavy():
    script = (
        "import sys, warranty.cli; print({'numpy', 'duckdb', 'prefect', 'polars', 'pydantic'} &"
        " set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_every_public_name_is_in_the_manual():
    manual = (DATA.parent / "docs/python.md").read_text()
    assert [
        name for name in warranty.__all__ if f"`{name}" not in manual or not getattr(warranty, name)
    ] == []
