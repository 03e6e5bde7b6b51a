"""Read dates by the user's own pattern. Unlike `strptime`, it keeps how long a period is."""

import re

from warranty.inputs.dates import periods
from warranty.inputs.dates.periods import Period
from warranty.inputs.dates.text import month_number, plain

_WIDTHS = {"Y": 4, "y": 2, "m": 2, "d": 2, "j": 3, "V": 2, "q": 1, "H": 2, "M": 2, "S": 2}
_TIME = re.compile(r",?[ T]+%H:.*")


def read_by_pattern(text: str, pattern: str) -> Period | None:
    text = " ".join(text.split())
    if text.isdigit() and re.fullmatch(r"(?:%[ymdjV])+", pattern):
        # A spreadsheet drops the first zero of 050324.
        text = text.zfill(min(sum(_WIDTHS[code] for code in pattern[1::2]), len(text) + 1))
    expression, codes = _as_expression(pattern)
    found = re.fullmatch(expression, text, re.IGNORECASE)
    return _period(dict(zip(codes, found.groups(), strict=True))) if found else None


def _as_expression(pattern: str) -> tuple[str, list[str]]:
    # The texts come without their time of day.
    pieces = re.split("%(.)", _TIME.sub("", pattern))
    literals, codes = pieces[::2], pieces[1::2]
    # Where numbers touch, only their widths can part them.
    do_numbers_touch = not all(literals[1:-1])
    expression = re.escape(literals[0])
    for code, literal in zip(codes, literals[1:], strict=True):
        if code in "bB":
            expression += r"([^\W\d]+)\.?"
        else:
            fewest = _WIDTHS[code] if do_numbers_touch or code in "Yy" else 1
            expression += f"([0-9]{{{fewest},{_WIDTHS[code]}}})"
        expression += re.escape(literal)
    return expression, codes


def _period(parts: dict[str, str]) -> Period | None:
    year = periods.full_year(parts.get("Y") or parts["y"])
    if "j" in parts:
        return periods.day_within(periods.months(year, 1, 12), int(parts["j"]))
    if "V" in parts:
        return periods.week(year, int(parts["V"]))
    if name := parts.get("b") or parts.get("B"):
        month = periods.months(year, month_number(plain(name)) or 0)
    elif "m" in parts:
        month = periods.months(year, int(parts["m"]))
    elif "q" in parts:
        return periods.quarter(year, int(parts["q"]))
    else:
        return periods.months(year, 1, 12)
    return periods.day_within(month, int(parts["d"])) if "d" in parts else month
