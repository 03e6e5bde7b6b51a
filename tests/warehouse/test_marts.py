import csv
import json
import os
import subprocess
import sys
from datetime import datetime
from importlib.resources import files

import numpy as np
import openpyxl
import polars as pl
import pytest
from pytest import approx
from scipy import stats

from tests.projects import DATA, analyse, write_project
from warranty.warehouse.dictionary import dictionary
from warranty.warehouse.marts import marts

QUERIES = sorted((files("warranty_sql") / "queries").iterdir())


@pytest.mark.parametrize("query", QUERIES, ids=lambda path: path.name)
def test_every_example_query_answers(heat_pumps, people_mover, query):
    assert heat_pumps.rows(query.read_text())
    people_mover.rows(query.read_text())  # It has no claims, and that must be no error.


def test_every_mart_has_a_grain_and_every_column_a_comment(fleet):
    listed = "information_schema.tables where table_schema = 'marts'"
    tables = dict(fleet.tuples(f"select table_name, table_comment from {listed}"))
    assert tables.keys() == marts().keys()
    assert all("Grain: one row per" in comment for comment in tables.values())
    assert (
        fleet.value(
            "select count(*) from duckdb_columns() where schema_name = 'marts' and comment is null"
        )
        == 0
    )


def test_marts_and_their_files_have_the_declared_types_and_the_same_rows(fleet):
    for name, mart in marts().items():
        file = f"read_parquet('{fleet.out}/bi/{name}.parquet')"
        declared = [(column.name, column.type.upper()) for column in mart.columns]
        for source in (f"marts.{name}", file):
            assert [row[:2] for row in fleet.tuples(f"describe from {source}")] == declared
        assert fleet.tuples(f"from {file} order by all") == fleet.tuples(
            f"from marts.{name} order by all"
        )


def test_the_manuals_dictionary_is_current():
    assert (DATA.parent / "docs/data-dictionary.md").read_text() == dictionary(), "run `make docs`"


@pytest.mark.parametrize(
    "orphans",
    [
        "marts.claim_facts anti join marts.components using (product, component)",
        "marts.components anti join marts.products using (product)",
        "marts.production_facts anti join marts.calendar on date = produced",
        "marts.claim_facts anti join marts.calendar on date = reported",
        "marts.forecast anti join marts.calendar on date = period",
    ],
)
def test_the_star_has_no_orphans(fleet, orphans):
    assert fleet.value(f"select count(*) from {orphans}") == 0


def test_the_macros_give_any_age(air_conditioner):
    for age in (0, 1e-7, 0.3, 33.3, 500, 2000):
        found = air_conditioner.value(
            "select marts.component_reliability_at('RCA075B', 'fan', ?)", age
        )
        assert found == approx(stats.weibull_min.sf(age, 2.71055, scale=276.796), rel=1e-8)
    parts = (
        "select product(marts.component_reliability_at(product, component, 77.7)) from"
        " marts.components"
    )
    assert air_conditioner.value("select marts.system_reliability_at('RCA075B', 77.7)") == approx(
        air_conditioner.value(parts), rel=1e-5
    )
    on_grid = (
        "select max(abs(marts.system_reliability_at(product, age) - reliability)) from"
        " marts.system_reliability"
    )
    assert air_conditioner.value(on_grid) < 1e-9
    assert air_conditioner.value("select marts.system_reliability_at('unknown', 5)") is None


def test_the_macros_follow_a_location(tmp_path):
    results = analyse(
        write_project(
            tmp_path,
            "[analysis]\nhorizons = [10]",
            models="component,distribution,shape,scale,location\na,weibull,2,100,50",
        )
    )
    ages = np.array([20, 49, 51, 55, 90, 300])
    found = [
        results.value("select marts.system_reliability_at('default', ?)", int(age)) for age in ages
    ]
    assert found == approx(stats.weibull_min.sf(ages, 2, 50, 100), abs=1e-5)


def test_parquet_files_are_typed_and_name_their_run(fleet):
    assert {path.stem for path in (fleet.out / "bi").glob("*.parquet")} == marts().keys()
    path = fleet.out / "bi/claim_facts.parquet"
    claims = pl.read_parquet(path)
    assert (claims.schema["claims"], claims.schema["failed"]) == (pl.Int64, pl.Date)
    assert claims.height == fleet.value("select count(*) from marts.claim_facts")
    assert pl.read_parquet_metadata(path)["run_id"] == "1"
    assert json.loads((fleet.out / "bi/run.json").read_text())["run_id"] == 1


HOSTILE = [
    "=1+1",
    "{=SUM(A1)}",
    "O'Brien\"; drop table x; --",
    "<script>alert(1)</script>",
    "../../up",
    "https://example.invalid",
]


def test_hostile_names_stay_text_in_files(tmp_path):
    claims = pl.DataFrame(
        {"product": "../@p", "component": HOSTILE, "produced": "2024-01", "failed": "2024-02"}
    ).write_csv()
    folder = write_project(
        tmp_path / "it's [a] project",
        "[bi]\ncsv = true\nexcel = true",
        production="produced,units\n2024-01,50",
        claims=claims,
    )
    results = analyse(folder)
    assert {
        name for (name,) in results.tuples("select component from marts.component_fits")
    } == set(HOSTILE)
    assert list(tmp_path.iterdir()) == [folder]

    rows = list(csv.DictReader((results.out / "bi/components.csv").read_text().splitlines()))
    assert {row["component"] for row in rows} == {"'=1+1", *HOSTILE[1:]}
    assert rows[0]["run_id"] == "1"
    sheet = openpyxl.load_workbook(results.out / "bi/warranty.xlsx")["claim_facts"]
    columns = {column[0].value: column[1:] for column in sheet.columns}
    assert {(cell.value, cell.data_type, cell.hyperlink) for cell in columns["component"]} == {
        (name, "s", None) for name in HOSTILE
    }
    assert (columns["failed"][0].value, columns["claims"][0].value) == (datetime(2024, 2, 1), 1)


def test_hostile_names_codes_and_file_names_reach_the_audit_unchanged(tmp_path):
    texts = [*HOSTILE, "a\\", "''", "x'), y varchar); --", "ポンプ"]
    rows = [(text, "named") for text in texts] + [(None, f"code {text}") for text in texts]
    claims = pl.DataFrame(rows, ["component", "failure_code"], orient="row")
    claims = claims.with_columns(produced=pl.lit("2024-01"), failed=pl.lit("2024-02"))
    folder = write_project(tmp_path, production="produced,units\n2024-01,50")
    with (folder / "warranty.toml").open("a") as settings:
        settings.write('claims = "it*.csv"')
    claims.write_csv(folder / "it's'); --.csv")
    expected = [("it's'); --.csv", name or code.upper(), "used") for name, code in rows]
    for results in (analyse(folder), analyse(folder)):
        for source in ("marts.claim_audit", f"'{results.out}/bi/claim_audit.parquet'"):
            query = f"select source_file, component, status from {source} order by source_row"
            assert results.tuples(query) == expected


def test_files_no_longer_asked_for_do_not_go_stale(tmp_path):
    models = "component,distribution,scale\na,exponential,9"
    out = analyse(write_project(tmp_path, "[bi]\ncsv = true", models=models)).out
    (out / "bi/mine.csv").write_text("the user's own")
    analyse(write_project(tmp_path, models=models))
    assert [path.name for path in (out / "bi").glob("*.csv")] == ["mine.csv"]


@pytest.mark.skipif(
    "WARRANTY_OLD_DUCKDB" not in os.environ, reason="needs DuckDB 1.2, which .ci/run installs"
)
def test_the_warehouse_opens_in_duckdb_1_2(air_conditioner, heat_pumps):
    script = """
import duckdb, sys
offline = {"autoinstall_known_extensions": False}
for path in sys.argv[1:]:
    sql = duckdb.connect(path, read_only=True, config=offline).execute
    for _, schema, table, *_ in sql("from information_schema.tables").fetchall():
        sql(f"from {schema}.{table}").fetchall()
((reliability,),) = sql("select marts.system_reliability_at('RCA075B', 52)").fetchall()
print(duckdb.__version__[:3], round(reliability, 5))
"""
    environment = os.environ | {"PYTHONPATH": os.environ["WARRANTY_OLD_DUCKDB"]}
    warehouses = [each.out / "warranty.duckdb" for each in (heat_pumps, air_conditioner)]
    done = subprocess.run(
        [sys.executable, "-c", script, *warehouses],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.stdout.split() == ["1.2", "0.94258"], done.stderr
