import pytest
from hypothesis import given
from hypothesis import strategies as st

from warranty.warehouse.connection import connect, fetch_value, run_sql


@pytest.fixture(scope="module")
def call():
    with connect() as connection:
        run_sql(connection, "staging/cells")
        yield lambda macro, text: fetch_value(
            connection, f"select {macro} from (select ?::varchar as cell)", [text]
        )


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12", 12),
        ("12.5", 12.5),
        ("12,5", 12.5),
        ("1,234.56", 1234.56),
        ("1.234,56", 1234.56),
        ("1.234.567", 1234567),
        ("1 234,5", 1234.5),
        ("1\N{NARROW NO-BREAK SPACE}234", 1234),
        ("1'234.50", 1234.5),
        ("12,34,567", 1234567),
        ("R$ 1.234,56", 1234.56),
        ("12,50 €", 12.5),
        ("$12.50", 12.5),
        ("-$5.25", -5.25),
        ("USD 7", 7),
        ("(12.50)", -12.5),
        ("12,50-", -12.5),
        ("12,-", 12),
        ("$ -", 0),
        ("0.125", 0.125),
        ("0,125", 0.125),
        ("1.5E+3", 1500),
        ("1,5e3", 1500),
        (" 7 ", 7),
        ("abc", None),
        ("1 2", None),
        ("1,2,3", None),
        ("nan", None),
        ("inf", None),
        ("1e999", None),
        ("12%", None),
        ("$", None),
    ],
)
def test_numbers_that_read_one_way(call, text, expected, mark):
    assert call(f"number_in(cell, '{mark}')", text) == expected


def test_the_mark_decides_the_rest(call):
    found = [
        call(f"number_in(cell, '{mark}')", text) for text in ("1.234", "1,234") for mark in ".,"
    ]
    assert found == [1.234, 1234, 1234, 1.234]


@given(
    st.integers(-(10**11), 10**11),
    st.sampled_from([",.", ".,", " ,", "'."]),
    st.sampled_from(["{}", "€ {}", "{} EUR", "£{}"]),
)
def test_any_amount_comes_back(call, cents, separators, form):
    text = form.format(f"{cents / 100:,.2f}".translate(str.maketrans(",.", separators)))
    assert call(f"number_in(cell, '{separators[1]}')", text) == cents / 100


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0104", "0104"),
        ("104.0", "104"),
        ("104.10", "104.10"),
        (" A-1 ", "A-1"),
        ('="007"', "007"),
        ("'007", "007"),
        ("N/A", None),
        ("", None),
    ],
)
def test_codes_stay_text(call, text, expected):
    assert call("code_in(cell)", text) == expected
