from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from warranty.clock import as_date
from warranty.inputs.dates.evidence import AmbiguousDates, day_first_by_evidence, periods_of
from warranty.inputs.dates.text import read_date

DAYS = st.dates(date(1970, 1, 1), date(2069, 12, 31))


def read(*texts, day_first=True, given=None):
    periods, _ = periods_of(
        {t: read_date(t) for t in texts}, dict.fromkeys(texts, 1), day_first, given
    )
    return [
        (str(as_date(periods[t][0])), periods[t][1] - periods[t][0]) if t in periods else None
        for t in texts
    ]


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-05",
        "05/03/2024",
        "5/3/2024 08:30",
        "05.03.2024",
        "20240305",
        "20240305.0",
        "45356",
        "45356.35",
        "2024-03-05T23:30:00-05:00",
        "2024/3/5",
        "5-Mar-24",
        "March 5, 2024",
        "5th March 2024",
        "5 de março de 2024",
        "5. März 2024",
        "05/03/24",
        "5/3/2024 8:30:00 PM",
        " 2024-03-05\N{NO-BREAK SPACE}",
        "05MAR2024",
        "Tuesday, March 5, 2024",
        "Tue 05/03/2024",
        "2024年3月5日",
        "2024年3月5日(火) 8:30",
        "2024년 3월 5일",
        "2024/3/5 下午 3:00",
        "05.03.2024 \N{CYRILLIC SMALL LETTER GHE}.",
        "2024\N{NON-BREAKING HYPHEN}03\N{NON-BREAKING HYPHEN}05",
    ],
)
def test_days(text):
    assert read(text) == [("2024-03-05", 1)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *(
            (text, ("2024-03-01", 31))
            for text in (
                "2024-03",
                "03/2024",
                "3/2024",
                "202403",
                "Mar-24",
                "marzo 2024",
                "Mrz 24",
                "mars 2024",
                "2024M03",
            )
        ),
        ("mar/98", ("1998-03-01", 31)),
        ("fev/24", ("2024-02-01", 29)),
        ("févr. 2024", ("2024-02-01", 29)),
        ("dic-23", ("2023-12-01", 31)),
        ("Okt 2023", ("2023-10-01", 31)),
        ("out/23", ("2023-10-01", 31)),
        ("août 2023", ("2023-08-01", 31)),
        ("juil. 2023", ("2023-07-01", 31)),
        ("2024-W09", ("2024-02-26", 7)),
        ("1998-W01", ("1997-12-29", 7)),
        ("KW 9/2024", ("2024-02-26", 7)),
        ("2024-Q1", ("2024-01-01", 91)),
        ("2024年第1季度", ("2024-01-01", 91)),
        ("1949-06", ("1949-06-01", 30)),
        ("Q4 2023", ("2023-10-01", 92)),
        ("2023", ("2023-01-01", 365)),
    ],
)
def test_longer_periods(text, expected):
    assert read(text) == [expected]


@pytest.mark.parametrize(
    "text",
    [
        "2023-02-29",
        "2024-13",
        "2023-W53",
        "2024-Q5",
        "24-Mar",
        "jui 2024",
        "soon",
        "2024.1",
        "-5",
        "0204-03-05",
        "5 марта 2024",
        "令和6年3月",
        "≈2024-03",
    ],
)
def test_what_is_no_date(text):
    assert read("2024-01-01", "2024-01-02", text)[2] is None


def test_weeks_where_the_user_says_so():
    assert read("202402", "2024-01-10", given="weeks") == [("2024-01-08", 7)] * 2


@given(
    DAYS,
    st.sampled_from(
        ["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%Y%m%d", "%d %b %Y", "%B %d, %Y", "%d/%m/%Y %H:%M"]
    ),
)
def test_any_day_comes_back(day, form):
    assert read(day.strftime(form)) == [(str(day), 1)]


@given(DAYS)
def test_any_excel_serial_week_or_american_day_comes_back(day):
    assert read(str((day - date(1899, 12, 30)).days)) == [(str(day), 1)]
    assert read(day.strftime("%G-W%V")) == [(str(day - timedelta(day.weekday())), 7)]
    assert read(f"{day.month}/{day.day}/{day.year}", day_first=False) == [(str(day), 1)]


@given(st.text(max_size=30) | st.text("0123456789/-. :WQmar", max_size=16))
def test_no_text_raises(text):
    period = read_date(text).day_first
    assert period is None or 0 < period[1] - period[0] <= 92


def evidence(*texts):
    return day_first_by_evidence({t: read_date(t) for t in texts}, dict.fromkeys(texts, 1))


def test_the_whole_column_decides_the_order():
    assert evidence("01/02/2024", "25/02/2024") is True
    assert evidence("01/02/2024", "02/25/2024") is False
    assert evidence("01/02/2024", "03/02/2024") is None
    with pytest.raises(AmbiguousDates):
        evidence("25/02/2024", "02/25/2024")
