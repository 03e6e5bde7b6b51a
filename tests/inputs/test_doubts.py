"""Totals, counts, unused columns and faulty cells: what would change the answer in silence."""

import pytest

from tests.inputs.reading import doubted, parse, stage
from tests.projects import CLAIMS, PRODUCTION, as_csv, write_project
from warranty import RefusedInput


def production(folder, text, settings=""):
    return parse(folder, text.replace(" / ", "\n"), settings, "production")


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("Month,Werk,Units / 2024-01,A,6 / 2024-01,B,4 / 2024-01,Gesamt,10", [6, 4]),
        ("Model,Month,Units / A,2024-01,6 / B,2024-01,4 / Total,2024-01,10", [6, 4]),
        (
            "Month,Region,Plant,Units / 2024-01,EU,A,6 / 2024-01,EU,B,4 / 2024-01,EU Total,,10 / "
            "2024-01,US,C,5 / 2024-01,US Total,,5",
            [6, 4, 5],
        ),
        (
            "Month,Plant,Units / 2024-01,All plants,10 / 2024-01,A,6 / 2024-01,B,4 / "
            "2024-02,All plants,3 / 2024-02,A,3",
            [6, 4, 3],
        ),
        (
            "Month,Plant,Units / 2024-01,A,6 / 2024-01,B,4 / 2024-01,NULL,10 / 2024-02,A,3 / "
            "2024-02,NULL,3 / NULL,NULL,13",
            [6, 4, 3],
        ),
        (
            "Month,Units / 2024-01,6 / 2024-01,4 / ,10 / 2024-02,3 / 2024-02,2 / ,5 / ,15",
            [6, 4, 3, 2],
        ),
        (",Month,Units / ,2024-01,6 / ,2024-01,4 / *,2024-01,10", [6, 4]),
        ("Month,Dealer,Units / 2024-01,Total Auto,5 / 2024-01,Smith,5", [5, 5]),
        ("Month,Note,Units / 2024-01,,5 / 2024-01,late,5 / 2024-02,,7", [5, 5, 7]),
    ],
    ids=["label", "product", "levels", "all", "rollup", "bare", "SAP", "a name", "a remark"],
)
def test_totals_that_add_up_are_skipped(tmp_path, text, units):
    read = production(tmp_path, text)
    assert (read["units"], read.doubts) == (units, [])


def test_a_total_that_does_not_add_up_is_doubted(tmp_path):
    text = "Month,Plant,Units / 2024-01,A,6 / 2024-01,Total,10"
    assert production(tmp_path, text).topics == ["totals_as_data"]
    assert production(tmp_path, text, 'only.production.Plant = "Total"')["units"] == [10]


def test_totals_among_claims(tmp_path):
    summary = """component,produced,failed,count
        pump,2024-01,2024-03,2
        fan,2024-01,2024-03,5
        Total,2024-01,2024-03,7"""
    single = """claim,component,produced,failed,cost,damage
        1,pump,2024-01,2024-03,100,Leak
        2,pump,2024-01,2024-03,100,Total"""
    assert parse(tmp_path, summary)["count"] == [2, 5]
    assert parse(tmp_path, single)["cost"] == [100, 100]


def claims(header, *extras, ids=False):
    rows = [(f"pump,2024-01,2024-0{month}", extra) for month, extra in enumerate(extras, 2)]
    if ids:
        return as_csv(
            f"claim,component,produced,failed,{header}", [(n, *r) for n, r in enumerate(rows)]
        )
    return as_csv(f"component,produced,failed,{header}", rows)


@pytest.mark.parametrize("header", ["No. of failures", "Anzahl", "n", "Zgłoszenia"])
def test_a_count_under_another_name(tmp_path, header):
    assert doubted(tmp_path, claims(header, 4, 1, 9), "count_not_read")["count"] == [4, 1, 9]


def test_counts_in_other_inputs(tmp_path):
    life = "component,age_from,age_to,Freq\na,5,5,1\na,9,,40"
    built = "Month,Pieces made\n2024-01,50\n2024-01,60"
    assert doubted(tmp_path, life, "count_not_read", name="life")["count"] == [1, 40]
    assert doubted(tmp_path, built, "count_not_read", name="production")["units"] == [50, 60]


def test_a_quantity_beside_a_serial_and_a_blank_count(tmp_path):
    parts = "VIN,component,failed,Quantity\nA,plug,2024-03,4"
    assert doubted(tmp_path, parts, "count_of_parts")["count"] == [None]
    assert doubted(tmp_path, claims("Returns", 3, None, "n/a"), "blank_counts")["count"] == [
        3,
        0,
        0,
    ]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Entscheidung", ["bezahlt", "Abgelehnt", "offen"]),
        ("Stage", ["Open", "VOID", "Closed"]),
        ("Claim Status", ["Paid", "Denied - misuse", None]),
    ],
)
def test_rejected_claims(tmp_path, header, values):
    assert doubted(tmp_path, claims(header, *values), "status_not_read")["source_row"] == [2, 4]


def test_a_status_in_code_is_asked_about(tmp_path):
    text = claims("Approved", "Y", "N", "Y")
    assert parse(tmp_path, text).topics == ["status_not_read"]
    assert parse(tmp_path, text, 'only.claims.Approved = ["Y", "N"]').doubts == []


def test_planned_production(tmp_path):
    text = "Version,Jan-24,Feb-24\nPlan,10,10\nActual,9,8"
    assert doubted(tmp_path, text, "status_not_read", name="production")["units"] == [9, 8]


@pytest.mark.parametrize(
    ("header", "cells", "costs"),
    [("Net paid", ["12.50", "7"], [12.5, 7]), ("Amount,Total Paid", ["5,12", "5,7"], [12, 7])],
)
def test_a_cost_under_another_name(tmp_path, header, cells, costs):
    assert doubted(tmp_path, claims(header, *cells), "cost_not_read")["cost"] == costs


def test_a_cost_with_its_currency(tmp_path):
    read = parse(tmp_path, claims("repair_cost_eur", 5))
    assert (read["cost"], read["currency"], read.doubts) == ([5], ["eur"], [])
    assert parse(tmp_path, claims("Cost (kEUR)", 5)).topics == ["cost_not_read"]


def test_a_mark_of_running_units(tmp_path):
    text = "component,age_from,age_to,stress,Result\na,5,5,1,failed\na,9,9,1,suspended"
    assert parse(tmp_path, text, name="tests").topics == ["censoring_not_read"]


def test_ordinary_extra_columns_are_quiet(tmp_path):
    header = (
        "Dealer No,Status,State,Model Year,Cost,Parts Cost,Cost Center,Labor Hours,"
        "Defect,Job Number"
    )
    rows = [
        "17,Paid,OH,2023,9,5,4100,2,Void in casting,88",
        "4,Approved,TX,2024,7,7,4100,1,Total loss,12",
        "17,Closed,CA,2024,3,0,4200,3,,51",
    ]
    for has_ids in (False, True):
        read = parse(tmp_path, claims(header, *rows, ids=has_ids))
        assert (len(read.rows), read.doubts) == (3, [])


def test_a_faulty_optional_cell_costs_only_itself(tmp_path):
    read = parse(
        tmp_path,
        """serial,component,produced,failed,sold,cost,usage,count
        A,pump,2024-01,2024-03,in stock,5,-3,1
        1.2E+17,pump,2024-01,2024-03,2024-02,free,7,1
        B,pump,unclear,2024-03,,5,7,1
        ,pump,unclear,2024-03,,5,7,1
        C,pump,2024-01,2024-03,,5,7,two""",
    )
    assert read["problem"] == [
        *[None] * 3,
        'column "produced": "unclear" is not a date',
        'column "count": "two" is not a number',
    ]
    assert (read["cost"][:2], read["usage"][:2], read["serial"][:2]) == (
        [5, None],
        [None, 7],
        ["A", None],
    )
    assert "in stock" in read["original"][0]
    assert {(doubt["column"], doubt["row"]) for doubt in read.doubts} == {
        ("sold", 2), ("usage", 2), ("serial", 3), ("cost", 3), ("produced", 4)
    }  # fmt: skip


TRUE_COUNTS = [3, 0, 4, 2, 5, 3]
RUNNING = "component,produced,failed,count,cost\n" + "\n".join(
    f"pump,2024-01,2024-0{n},{sum(TRUE_COUNTS[:n])},{10 * sum(TRUE_COUNTS[:n])}"
    for n in range(1, 7)
)
BY_PERIOD = "select count, cost from staging.claims order by failed_from"


def test_a_list_of_running_totals(tmp_path):
    write_project(tmp_path, production=PRODUCTION, claims=RUNNING)
    with stage(tmp_path) as project:
        assert "to 53, where the last totals make 17" in project.warnings["cumulative"]
    with stage(tmp_path, {"formats": {"cumulative": True}}) as project:
        assert project.tuples(BY_PERIOD) == [(count, 10 * count) for count in TRUE_COUNTS]
        assert (project.totals[0], project.warnings) == (300, {})


def test_a_running_total_that_falls_takes_back_the_latest(tmp_path):
    chart = "produced,units,MIS 0,MIS 1,MIS 2,MIS 3\n2024-01,100,2,6,5,8"
    with stage(write_project(tmp_path, "formats.cumulative = true", nevada=chart)) as project:
        assert [count for count, _ in project.tuples(BY_PERIOD)] == [2, 3, 3]
        assert "falls by 1" in project.warnings["cumulative"]


def test_production_to_date(tmp_path):
    built = as_csv("produced,units", [(f"2024-0{n}", 100 * n) for n in range(1, 9)])
    write_project(tmp_path, production=built, claims=CLAIMS)
    with stage(tmp_path) as project:
        assert "[formats.production]" in project.warnings["cumulative"]
    with stage(tmp_path, {"formats": {"production": {"cumulative": True}}}) as project:
        assert project.totals[0] == 800


def test_keys_that_differ_in_leading_zeros(tmp_path):
    files = {
        "production": "product,serial,produced\n070,12,2024-01\n070,034,2024-01\n070,0034,2024-01",
        "components": "component,failure_code\npump,0104",
        "claims": "product,serial,failure_code,failed\n70,0012,104,2024-03\n70,34,0104,2024-03",
    }
    keys = "select product, serial, failure_code from staging.claims order by source_row"
    with stage(write_project(tmp_path, 'formats.leading_zeros = "ignore"', **files)) as project:
        assert project.tuples(keys) == [("070", "12", "0104"), ("070", "34", "0104")]
        assert project.warnings == {}
    with stage(tmp_path, {"formats": {"leading_zeros": "keep"}}) as project:
        assert project.tuples(keys)[0] == ("70", "0012", "104")


def with_claims_files(folder, *texts):
    write_project(folder, production=PRODUCTION)
    with (folder / "warranty.toml").open("a") as settings:
        settings.write('claims = "c*.csv"')
    for number, text in enumerate(texts, 1):
        (folder / f"c{number}.csv").write_text(text)
    return folder


def test_a_claim_keeps_its_id_when_a_spreadsheet_drops_the_zeros(tmp_path):
    text = "claim,component,produced,failed\n{},pump,2024-01,2024-03\n{},fan,2024-01,{}"
    files = text.format("007", "008", "2024-03"), text.format("7", "8", "2024-04")
    with stage(with_claims_files(tmp_path, *files)) as project:
        ids = project.column("select claim_id from staging.claims order by claim_key")
        assert (ids, list(project.warnings)) == (["007", "008", "007", "8"], ["leading_zeros"])


def test_one_cause_in_many_files_is_refused_once(tmp_path):
    with_claims_files(tmp_path, *[CLAIMS.replace("failed", "when")] * 3)
    with pytest.raises(RefusedInput) as refusal, stage(tmp_path):
        pass
    assert str(refusal.value).count('no column "failed"') == 1
    assert "The same goes for c2.csv and c3.csv" in str(refusal.value)


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ('inputs.claims = "exports\\new.csv"', "single quotes"),
        ("analysis.warranty = 24 months", "a number alone"),
        ("analysis.as_of = 31.12.2024", "year first"),
        ("inputs.claims = claims.csv", "text in quotes"),
        ("formats.day_first = True", "small letters"),
        ('formats.date_pattern = { failed = "YYWW" }', "is no pattern of a date"),
    ],
)
def test_slips_in_the_settings(tmp_path, line, remedy):
    (tmp_path / "warranty.toml").write_text(line + "\n")
    with pytest.raises(RefusedInput, match=remedy), stage(tmp_path):
        pass
