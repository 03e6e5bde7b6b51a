"""Tables of other shapes: periods or ages across, and one value in several columns."""

import pytest

from tests.inputs.reading import parse, stage
from tests.projects import CLAIMS, write_project
from warranty import RefusedInput


def production(folder, text, settings=""):
    read = parse(folder, text, settings, "production")
    assert read.doubts == []
    return list(zip(read["produced"], read["units"], strict=True))


JANUARY, FEBRUARY = "2024-01-01+31", "2024-02-01+29"


@pytest.mark.parametrize(
    "text",
    [
        "Model;Plant;2024-01;2024-02;2024-03;Q1 2024;2024;Total\n"
        "A;Ulm;1.200;30;-;1.230;1.230;1.230",
        "Model,Year,Jan,Feb,Mar\nA,2024,1200,30,",
        "Model,01/2024,02/2024\nA,1200,30\nTotal,1200,30",
        "Jahr,Monat,Menge\n2024,Januar,1200\n2024,Februar,30",
    ],
    ids=["with subtotals", "a row a year", "with a total", "a year and a month"],
)
def test_production(tmp_path, text):
    assert production(tmp_path, text) == [(JANUARY, 1200), (FEBRUARY, 30)]


def test_a_bad_cell_across_is_named_by_its_own_header(tmp_path):
    read = parse(tmp_path, "Model,Jan-24,Fbe-24,Mar-24\nA,x,2,3", name="production")
    assert sorted(filter(None, read["problem"])) == [
        'column "Fbe-24": "Fbe-24" is not a date',
        'column "Jan-24": "x" is not a number',
    ]


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        (["KW", "Jahr"], "9,2024", "2024-02-26+7"),
        (["Year", "Quarter"], "2024,Q2", "2024-04-01+91"),
        (["Day", "Month", "Year"], "5,3,24", "2024-03-05"),
        (["GJAHR", "POPER"], "2024,003", "2024-03-01+31"),
    ],
)
def test_a_date_in_the_columns_that_the_user_lists(tmp_path, headers, cells, expected):
    text = f"{','.join(headers)},units\n{cells},5"
    assert production(tmp_path, text, f"columns.production.produced = {headers}") == [(expected, 5)]


def test_whole_dates_are_not_joined(tmp_path):
    with pytest.raises(RefusedInput, match='"A" and "B" could each be "produced"'):
        production(
            tmp_path, "A,B,units\n2024-01,2024-02,5", 'columns.production.produced = ["A", "B"]'
        )


def test_a_year_that_could_be_of_either_date(tmp_path):
    text = "component,Year,Build Month,Failure Month\npump,2023,1,4\npump,2024,2,3"
    assert parse(tmp_path, text).topics == ["year_not_read"]
    assert parse(tmp_path, text, 'formats.dates = "numbers"').doubts == []


def test_months_of_one_year_beside_dates(tmp_path):
    write_project(tmp_path, production="Year,Month,Units\n2024,1,5\n2024,2,5", claims=CLAIMS)
    remedy = r'set produced = \["Year", "Month"\] under \[columns.production\]'
    with pytest.raises(RefusedInput, match=remedy), stage(tmp_path):
        pass


def test_costs_in_several_columns(tmp_path):
    text = """component;produced;failed;Parts;Labour
        a;2024-01;2024-02;1.200,50 €;0,125
        a;2024-01;2024-02;;30
        a;2024-01;2024-02;;
        a;2024-01;2024-02;ask;30
        a;2024-01;2024-02;5 €;5 USD"""
    read = parse(tmp_path, text, 'columns.claims.cost = ["Parts", "Labour", "Travel"]')
    assert read["cost"] == [1200.625, 30, None, None, None]
    assert (read["currency"][0], read.topics) == ("€", ["unreadable_cells"])


def returns(folder, text, settings=""):
    read = parse(folder, text, settings, "nevada")
    assert not any(read["problem"])
    return [(row["failed"], row["count"]) for row in read.rows if row["is_return"]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2023-W52,9,1,2", [("2023-12-25+7", 1), ("2024-01-01+7", 2)]),
        ("2023-Q4,9,1,2", [("2023-10-01+92", 1), ("2024-01-01+91", 2)]),
        ("2023,9,1,2", [("2023-01-01+365", 1), ("2024-01-01+366", 2)]),
        ("2023-12-01,9,1,2", [("2023-12-01+31", 1), (JANUARY, 2)]),
    ],
)
def test_ages_count_in_the_cohorts_own_periods(tmp_path, text, expected):
    assert returns(tmp_path, f"produced,units,0,1\n{text}") == expected


def test_zeros_in_the_unreached_corner_do_not_prolong_the_watch(tmp_path):
    text = "produced,units,Age 0,Age 1\n2024-01,9,1,2\n2024-02,9,0,0"
    assert returns(tmp_path, text) == [(JANUARY, 1), (FEBRUARY, 2), (FEBRUARY, 0)]


@pytest.mark.parametrize(
    ("text", "settings", "ages"),
    [
        ("produced,units,1,2\n1,9,1,1\n2,9,1,", "", [1, 2, 1]),
        ("produced,units,1,2\n1,9,1,1\n2,9,,1", "", [0, 1, 0]),
        ("produced,units,1,2\n1,9,1,1", 'formats.across = "ages"', [1, 2]),
        ("units,Month 1,Month 2\n9,1,1\n9,*,1", "", [1, 2, 1]),
    ],
    ids=["ages", "periods", "as set", "no cohort's period"],
)
def test_numbered_cohorts(tmp_path, text, settings, ages):
    rows = parse(tmp_path, text, settings, "nevada").rows
    assert [row["failed_from"] - row["produced_from"] for row in rows if row["is_return"]] == ages


def test_a_triangle_that_stops_short_of_the_warranty(tmp_path):
    text = "produced,units,MIS 1,MIS 2\n2024-01,9,1,1\n2024-02,9,1,1\n2024-03,9,1,"
    assert parse(tmp_path, text, "analysis.warranty = 12", "nevada").topics == ["ages_missing"]
    assert parse(tmp_path, text, "analysis.warranty = 2", "nevada").doubts == []


def test_a_chart_with_totals_of_regions_and_of_a_year(tmp_path):
    text = """Region,produced,units,2024-02,2024-03,2024
        EU,2024-01,100,1,2,3
        US,2024-01,200,3,4,7
        Total,2024-01,300,4,6,10"""
    assert [count for _, count in returns(tmp_path, text)] == [1, 2, 3, 4]
