"""Columns of dates that could be read as other dates."""

from datetime import UTC, date, datetime, timedelta, timezone

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.inputs.reading import doubted, parse, sheet, stage
from tests.projects import CLAIMS, PRODUCTION, as_csv, write_project
from warranty import RefusedInput


def built(*dates, header="produced"):
    return as_csv(f"{header};units", [(f"{text};5",) for text in dates])


def produced(folder, content, settings=""):
    read = parse(folder, content, settings, "production")
    assert read.doubts == []
    return read["produced"]


@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        ("%y%m%d", "240305", "2024-03-05"),
        ("%d%m%y", "50324", "2024-03-05"),
        ("%y.%m.%d %H:%M", "24.3.5 08:30", "2024-03-05"),
        ("%Y%j", "2024065", "2024-03-05"),
        ("%V/%y", "09/24", "2024-02-26+7"),
        ("%y-%b", "24-Mär", "2024-03-01+31"),
        ("CY%y Q%q", "cy24 q2", "2024-04-01+91"),
    ],
)
def test_the_users_pattern(tmp_path, pattern, text, expected):
    assert produced(tmp_path, built(text), f'formats.date_pattern = "{pattern}"') == [expected]


def test_what_does_not_fit_the_pattern_is_not_read_another_way(tmp_path):
    content = built("24/04/25", "24/04/26", "24/04/27", "05/03/2024", "2024-05-06")
    read = produced(tmp_path, content, 'formats.date_pattern = "%y/%m/%d"')
    assert read[3:] == [None, "2024-05-06"]


def test_a_pattern_that_fits_nothing_is_warned_of(tmp_path):
    write_project(tmp_path, 'formats.date_pattern = "%y%j"', production=PRODUCTION, claims=CLAIMS)
    with stage(tmp_path) as project:
        assert list(project.warnings) == ["date_pattern"]


@pytest.mark.parametrize(
    ("header", "texts", "topic", "first"),
    [
        ("produced", ["23.11.02", "23.12.28", "24.01.15"], "year_first", "2023-11-02"),
        ("Build week", ["2024/02", "2024/07"], "weeks_as_months", "2024-01-08+7"),
        ("produced", ["2311", "2312", "2401"], "date_codes", "2023-11-01+30"),
        ("produced", ["2151", "2152"], "date_codes", "2021-12-20+7"),
        ("produced", ["24015", "24046"], "date_codes", "2024-01-15"),
        (
            "produced",
            ["2023-01-10", "2023-01-11", "2023-01-12", "2024-01-01"],
            "swapped_dates",
            "2023-10-01",
        ),
    ],
)
def test_doubted_and_then_right(tmp_path, header, texts, topic, first):
    read = doubted(tmp_path, built(*texts, header=header), topic, name="production")
    assert read["produced"][0] == first


@pytest.mark.parametrize(
    "texts",
    [
        ["15/03/24", "28/04/24", "02/05/24"],
        ["01.01.21", "01.01.23", "01.06.25"],
        ["2024-03-05", "05/04/2024", "25/04/2024"],
        ["2024-03-01", "2024-04-01", "25/04/2024"],
        ["2019", "2020", "2021"],
        ["45356", "45357"],
    ],
)
def test_ordinary_dates_are_quiet(tmp_path, texts):
    assert None not in produced(tmp_path, built(*texts))


def test_a_swap_that_one_column_shows_is_undone_in_the_others(tmp_path):
    # American dates, opened by a European spreadsheet.
    failed = [date(2024, 3, 4), "04/25/2024", date(2024, 6, 5), "05/30/2024", date(2024, 7, 5)]
    rows = [["pump", date(2024, 1, 2), day] for day in [*failed, "06/13/2024"]]
    read = parse(tmp_path, sheet(tmp_path, [["component", "produced", "failed"], *rows]))
    assert (read["produced"][0], read["failed"][:2]) == ("2024-02-01", ["2024-04-03", "2024-04-25"])
    assert read.topics == ["swapped_dates"]


def test_a_swap_on_little_evidence_is_only_asked_about(tmp_path):
    read = parse(tmp_path, built("2024-03-05", "25/04/2024"), name="production")
    assert (read["produced"][0], read.topics) == ("2024-03-05", ["swapped_dates"])


def test_weeks_and_months_in_one_file(tmp_path):
    text = "component,Build Month,failed\npump,01.2024,09.2024"
    read = parse(tmp_path, text, 'formats.dates = "weeks"')
    assert (read["produced"], read["failed"]) == (["2024-01-01+31"], ["2024-02-26+7"])
    with pytest.raises(RefusedInput, match='set dates = "weeks"'):
        produced(tmp_path, built("11.2024", "13.2024", "14.2024"))


def zoned(folder, zone, *stamps):
    table = pa.table(
        {"produced": pa.array(stamps, pa.timestamp("s", zone)), "units": [5] * len(stamps)}
    )
    pq.write_table(table, folder / "x")
    return (folder / "x").read_bytes()


@pytest.mark.parametrize(("zone", "hours"), [("Asia/Tokyo", 9), ("+05:30", 5.5), ("-08:00", -8)])
def test_a_stamp_is_dated_in_its_own_zone(tmp_path, zone, hours):
    local = timezone(timedelta(hours=hours))
    stamps = [datetime(2024, 3, 1, hour, tzinfo=local) for hour in (0, 23)]
    assert produced(tmp_path, zoned(tmp_path, zone, *stamps)) == ["2024-03-01"] * 2


def test_stamps_that_have_lost_their_zone(tmp_path):
    stamps = [datetime(2024, 1, 31, 23, tzinfo=UTC), datetime(2024, 5, 31, 22, tzinfo=UTC)]
    for content in (zoned(tmp_path, "UTC", *stamps), built(*map(str, stamps))):
        assert parse(tmp_path, content, name="production").topics == ["time_zone"]
        in_berlin = produced(tmp_path, content, 'formats.timezone = "Europe/Berlin"')
        assert in_berlin == ["2024-02-01", "2024-06-01"]


def project(folder, cohorts, failures, settings=""):
    claims = as_csv("component,produced,failed", [("pump", cohorts[0], day) for day in failures])
    return stage(write_project(folder, settings, production=built(*cohorts), claims=claims))


PERIODS = """select min(period(produced_from, produced_to)), min(period(failed_from, failed_to))
    from staging.claims"""


def test_fiscal_years_labelled_by_their_last_day(tmp_path):
    ends = ["2021-03-31", "2022-03-31", "2023-03-31"]
    with project(tmp_path, ends, ends) as staged:
        assert staged.tuples(PERIODS) == [("2020-04-01+365", "2020-04-01+365")]
        assert 'dates = "years"' in staged.warnings["dates_as_periods"]


def test_quarters_of_production_beside_days_of_failure(tmp_path):
    starts, days = ["2023-01-01", "2023-04-01", "2023-07-01", "2023-10-01"], ["2023-05-17"]
    with project(tmp_path, starts, days) as staged:
        assert 'dates.produced = "quarters"' in staged.warnings["dates_as_periods"]
    with project(tmp_path, starts, days, 'formats.dates.produced = "quarters"') as staged:
        assert (staged.tuples(PERIODS), staged.warnings) == ([("2023-01-01+90", "2023-05-17")], {})


def test_neither_another_product_nor_a_bad_row_decides_what_days_mean(tmp_path):
    files = {
        "production": "product,produced,units\nA,2024-01-01,5\nB,2024-01-17,5",
        "claims": """product,component,produced,failed,count
            A,PUMP,2024-01-09,2024-02-20,many
            A,pump,2024-01-01,2024-03-01,1
            B,pump,2024-01-17,2024-03-05,1""",
    }
    rows = (
        "select component, period(failed_from, failed_to) from staging.claims where problem is null"
    )
    with stage(write_project(tmp_path, **files)) as staged:
        assert sorted(staged.tuples(rows)) == [("pump", "2024-03-01+31"), ("pump", "2024-03-05")]


def test_no_rejected_claim_decides_what_days_mean(tmp_path):
    files = {
        "production": "produced,units\n2024-01-01,5\n2024-02-01,5",
        "components": "component,failure_code\npump,P",
        "claims": """claim_id,failure_code,produced,failed,serial
            1,P,2024-01-01,2024-03-09,
            1,P,2024-01-01,2024-03-01,
            2,P,2024-02-01,2024-04-01,
            unmapped,X,2024-01-01,2024-03-10,
            before its build,P,2024-02-11,2024-01-11,
            before production,P,2023-05-12,2024-03-12,
            after production,P,2024-03-13,2024-04-13,
            after as_of,P,2024-01-01,2024-07-14,
            of no unit,P,,2024-03-15,S1""",
    }
    rows = """select period(produced_from, produced_to), period(failed_from, failed_to)
        from staging.claims where claim_id = '2'"""
    with stage(write_project(tmp_path, "analysis.as_of = 2024-06-30", **files)) as staged:
        assert staged.tuples(rows) == [("2024-02-01+29", "2024-04-01+30")]


def test_a_serial_number_tells_whose_dates_a_claim_has(tmp_path):
    files = {
        "production": "product,serial,produced\nA,a1,2024-01-01\nB,b1,2024-01-17\nB,b2,2024-01-18",
        "claims": """serial,component,failed
            a1,pump,2024-03-01
            b1,pump,2024-03-01
            b2,pump,2024-03-05""",
    }
    failed = "select period(failed_from, failed_to) from staging.claims order by source_row"
    with stage(write_project(tmp_path, **files)) as staged:
        assert staged.column(failed) == ["2024-03-01+31", "2024-03-01", "2024-03-05"]


def test_one_slip_does_not_settle_the_order_of_day_and_month(tmp_path):
    rows = ["pump,2024-01,01/03/2024"] * 30 + ["pump,2024-01,01/13/2024"]
    text = "\n".join(["component,produced,failed", *rows])
    assert parse(tmp_path, text).topics == ["day_first"]
    for read in (
        parse(tmp_path, text, "formats.day_first = true"),
        parse(tmp_path, text.replace("/", ".")),
    ):
        assert (read["failed"][0], read["failed"][-1], read.doubts) == ("2024-03-01", None, [])
