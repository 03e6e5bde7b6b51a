import numpy as np
import pytest
from pytest import approx

from warranty.evidence.limit_states.formula import FormulaError, parse


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - b - 1", -2),
        ("a + b * 4 / 2", 8),
        ("(a + b) * 4", 20),
        ("12 / a / b", 2),
        ("-a^2", -4),
        ("a^b^2", 512),
        ("a ** -1", 0.5),
        ("1.5e1 \N{MINUS SIGN} .5 \N{MULTIPLICATION SIGN} a", 14),
        ("min(a, b, 1) + MAX(a, b)", 4),
        ("sqrt(abs(-8 * a)) + ln(exp(b)) + log10(100) + log(1)", 9),
        ("sin(0) + cos(0) + tan(0)", 1),
        ("yield - lambda", 5),
        ("+".join(["a"] * 1000), 2000),
    ],
)
def test_arithmetic_by_hand(text, expected):
    values = {"a": 2.0, "b": 3.0, "yield": 7.0, "lambda": 2.0}
    assert parse(text).evaluate(values) == approx(expected)


def test_what_has_no_value_is_nan_and_what_is_huge_is_infinite():
    assert np.isnan(parse("sqrt(a) + a^0.5").evaluate({"a": -1.0}))
    assert parse("9^9^9^9").evaluate({}) == np.inf


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "ends where it needs a number"),
        ("a -", "ends where it needs a number"),
        ("(a - b", r'ends where it needs an operator or "\)"'),
        ("a b", 'has "b" at character 3, where it needs an operator'),
        ("2,5 * a", 'has "," at character 2'),
        ("a <= b", 'has "<" at character 3'),
        ("a.real", r'has "\." at character 2'),
        ("a[0]", r'has "\[" at character 2'),
        ("'a' * 2", "at character 1"),
        ("a if b else 1", 'has "if"'),
        ("print(a)", '"print" is no function'),
        ("sqrt(a, b)", 'has ","'),
        ("a+" * 1000 + "a", "longer than 2,000 characters"),
        ("(" * 31 + "a" + ")" * 31, "nested more than 30 deep"),
        ("-" * 900 + "a", "nested more than 30 deep"),
        ("a^" * 900 + "a", "nested more than 30 deep"),
    ],
)
def test_anything_else_is_refused_by_place(text, message):
    with pytest.raises(FormulaError, match=message):
        parse(text)
