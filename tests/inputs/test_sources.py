"""The input `sql`, and files that change while they are read."""

from pathlib import Path

import pytest

from tests.inputs.reading import stage
from tests.projects import CLAIMS, MONTHLY, PRODUCTION, analyse, write_project
from warranty import RefusedInput
from warranty.inputs import ingest
from warranty.runner.questions import check, staged
from warranty.settings import load_project


def project(folder, script, **files):
    write_project(folder, MONTHLY, production=PRODUCTION)
    with (folder / "warranty.toml").open("a") as settings:
        settings.write('[inputs.claims]\nsql = "prepare/claims.sql"\n')
    (folder / "prepare").mkdir(exist_ok=True)
    (folder / "prepare/claims.sql").write_text(script, encoding="utf-8-sig")
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def test_a_query_joins_the_projects_files_wherever_the_run_starts(tmp_path, monkeypatch):
    script = """
        -- Heads and their lines, as a dealer system exports them.
        create macro text_of(file) as table from read_csv(file, all_varchar = true);
        select id as claim_id, part as component, built as produced, failed,
            sum(amount::decimal(9, 3)) as cost
        from text_of('heads.csv') join text_of('lines.csv') using (id)
        group by all order by all;"""
    heads = "id,part,built,failed\n007,pump,2024-01,2024-03\n8,fan,2024-02,2024-04"
    folder = project(
        tmp_path / "mine", script, heads=heads, lines="id,amount\n007,1\n007,0.234\n8,5"
    )
    (tmp_path / "lines.csv").write_text("id,amount\n007,999")
    monkeypatch.chdir(tmp_path)

    with staged(load_project(folder)) as connection:
        costs = "select source_file, claim_id, cost from staging.claims order by source_row"
        assert connection.execute(costs).fetchall() == [
            ("prepare/claims.sql", "007", 1.234),
            ("prepare/claims.sql", "8", 5),
        ]
        assert not connection.execute("from marts.notices where level = 'warning'").fetchall()
    assert Path.cwd() == tmp_path


def test_duckdbs_own_guesses_are_warned_of(tmp_path):
    export = (
        "component,produced,failed,sold,cost,usage\n"
        "pump,15/01/2024,03/04/2024,15/01/2024,1.200,10.5\n"
        "pump,16/01/2024,04/03/2024,02/02/2024,950,1.200\n"
    )
    found = check(load_project(project(tmp_path, "from 'export.csv'", export=export)))
    dates, numbers = sorted(
        (each["message"] for each in found.notices if each["topic"] == "guessed_types"),
        reverse=True,
    )
    assert 'column "failed" of export.csv, DuckDB guessed the order of day' in dates
    assert 'column "cost" of export.csv, DuckDB guessed that a point marks decimals' in numbers


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("select 1,\n  frum x y z", r"(?s)prepare/claims.sql: Parser Error.*LINE 2"),
        ("from 'absent.csv'", "prepare/claims.sql: .*absent.csv"),
        ("-- Nothing yet.", "must end with a select"),
        ("create table claims as from 'export.csv'", "must end with a select"),
        ("copy (select 1) to 'export.csv'; from 'export.csv'", "may only read"),
        ("from 'export.csv' where false", "prepare/claims.sql: is empty"),
    ],
)
def test_a_script_that_will_not_do_is_refused(tmp_path, script, message):
    with pytest.raises(RefusedInput, match=message):
        analyse(project(tmp_path, script, export=CLAIMS))
    assert (tmp_path / "export.csv").read_text() == CLAIMS


def rewriting_claims(monkeypatch, texts):
    """Have an export rewrite claims.csv during its parses: first with one text, then in full."""
    parse_file, parts = ingest.parse_file, iter(texts)

    def interrupted(connection, path, file, *rest):
        if file != "claims.csv" or (part := next(parts, None)) is None:
            return parse_file(connection, path, file, *rest)
        path.write_text(part)
        try:
            return parse_file(connection, path, file, *rest)
        finally:
            path.write_text(CLAIMS)

    monkeypatch.setattr(ingest, "parse_file", interrupted)


def test_a_file_rewritten_during_its_parse_is_read_again(tmp_path, monkeypatch):
    write_project(tmp_path, MONTHLY, production=PRODUCTION, claims=CLAIMS)
    first_claim_only = "\n".join(CLAIMS.splitlines()[:2])
    rewriting_claims(monkeypatch, ["", first_claim_only])
    with staged(load_project(tmp_path)) as connection:
        assert connection.execute("select count(*) from raw.claims").fetchall() == [(4,)]


def test_a_file_that_keeps_changing_is_refused(tmp_path, monkeypatch):
    write_project(tmp_path, MONTHLY, production=PRODUCTION, claims=CLAIMS)
    rewriting_claims(monkeypatch, [CLAIMS] * 3)
    with pytest.raises(RefusedInput, match=r"claims\.csv: kept changing while it was read"):
        analyse(tmp_path)


@pytest.mark.parametrize(("rejected", "is_warned"), [("1", True), ("3", False)])
def test_a_claim_that_a_later_file_rejects_is_named(tmp_path, rejected, is_warned):
    header = "claim_id,component,produced,failed,status\n"
    (tmp_path / "production.csv").write_text("produced,units\n2024-01,100")
    (tmp_path / "claims_1.csv").write_text(f"{header}1,pump,2024-01,2024-02,paid")
    (tmp_path / "claims_2.csv").write_text(
        f"{header}2,pump,2024-01,2024-03,paid\n{rejected},pump,2024-01,2024-02,rejected"
    )
    (tmp_path / "warranty.toml").write_text(
        'inputs = { production = "production.csv", claims = "claims_*.csv" }\n'
        'only.claims.status = ["paid"]'
    )
    with stage(tmp_path) as read:
        warning = read.warnings.get("filtered_snapshots", "")
    assert ("claims_2.csv" in warning and 'still count: "1"' in warning) is is_warned
    assert bool(warning) is is_warned
