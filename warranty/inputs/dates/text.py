"""What one text could mean as a date. Text that is not wholly understood means nothing."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date

from warranty.clock import EPOCH
from warranty.inputs.dates.periods import Period, full_year, months, one_day, quarter, week

# The day that a spreadsheet calls 0, in its usual system and in the old Macintosh one.
DAY_ZERO = date(1899, 12, 30).toordinal() - EPOCH
DAY_ZERO_OF_1904 = date(1904, 1, 1).toordinal() - EPOCH
SERIALS = range(20_000, 80_000)  # 1954 to 2119

_MONTH_NAMES = (
    "january janeiro enero januar janner janvier",
    "february fevereiro febrero februar fevrier",
    "march marco marzo marz maerz mrz mars",
    "april abril avril",
    "may maio mayo mai",
    "june junho junio juni juin",
    "july julho julio juli juillet",
    "august agosto aout",
    "september setembro septiembre setiembre septembre",
    "october outubro octubre oktober octobre",
    "november novembro noviembre novembre",
    "december dezembro diciembre dezember decembre",
)
# Chinese, Japanese and Korean put a sign after each number, and Russian one after the year.
_OTHER_SCRIPTS = (
    (r"[上下]午|午[前後]|오[전후]|\([月火水木金土日월화수목금토일]\)|星期.", ""),
    (r"^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일号]", r"\1-\2-\3 "),
    (r"第? ?(\d\d?) ?[月월]", r"m\1"),
    (r"第? ?(\d\d?) ?[周週주]", r"w\1"),
    (r"第? ?(\d) ?(?:季度|四半期|분기)", r"q\1"),
    (r"(?<=\d{4}) ?(?:[年년]|\N{CYRILLIC SMALL LETTER GHE}\.?)", " "),
    (r"['\N{RIGHT SINGLE QUOTATION MARK}\N{DEGREE SIGN}]", " "),
)
_TIME = re.compile(r"(?:,?\s+|(?<=\d)t)\d{1,2}[:h]\d\d.*$")
_FILLERS = re.compile(
    r"\b(?:de|del|of)\b|(?<=\d)(?:st|nd|rd|th|er|o)\b|^(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]*day)?\b"
)
_PERIOD_WORDS = {"w", "wk", "week", "m", "month", "p", "period", "day", "semana", "mes", "year"}
_WEEK_WORDS = {"w", "wk", "week", "cw", "kw"}


@dataclass(frozen=True)
class Reading:
    """What one text could mean."""

    day_first: Period | None = None
    month_first: Period | None = None
    year_first: Period | None = None  # Only of a text such as 24/04/25.
    as_week: Period | None = None  # Of a text such as 09.2024, 202409 or 2409.
    number: int | None = None  # A period's number, or a year.
    is_dotted: bool = False  # 05.03.2024, which nobody writes month first.
    is_in_either_order: bool = False  # Its day and its month both come before its year.

    @property
    def is_dated(self) -> bool:
        return bool(self.day_first or self.month_first)


def certainly(period: Period | None) -> Reading:
    return Reading(period, period)


def read_date(text: str, day_zero: int = DAY_ZERO) -> Reading:
    written = _TIME.sub("", plain(text)).strip()
    # A spreadsheet's serial may have a fraction for the time, and any number may end in ".0".
    if found := re.fullmatch(r"([0-9]{5})[.,][0-9]+|([0-9]{1,14})(?:[.,]0+)?", written):
        return _from_digits(found[1] or found[2], day_zero)
    if re.search(r"[^a-z0-9 ./,_-]|^-|\d{9}", written):
        return Reading()
    tokens = re.findall(r"\d+|[a-z]+", _FILLERS.sub(" ", written))
    words = [token for token in tokens if token.isalpha()]
    digits = [token for token in tokens if token.isdigit()]
    if not words:
        return _from_numbers(digits, written)
    if len(words) > 1:
        return Reading()
    if len(digits) == 1 and words[0] in _PERIOD_WORDS:
        return Reading(number=int(digits[0]))
    return certainly(_from_word(words[0], digits, is_word_first=tokens[0] == words[0]))


def plain(text: str) -> str:
    """Return the text in lower case, without accents, invisible marks or odd dashes and spaces."""
    text = unicodedata.normalize("NFKC", text).lower()
    if not text.isascii():
        for pattern, replacement in _OTHER_SCRIPTS:
            text = re.sub(pattern, replacement, text)
        text = "".join(
            "-" if unicodedata.category(character) == "Pd" else character
            for character in unicodedata.normalize("NFD", text)
            if unicodedata.category(character) not in ("Mn", "Cf")
        )
    return " ".join(text.replace("'", " ").split()).strip(' "=')


def month_number(word: str) -> int | None:
    """Return the month of a name or its first letters, as `plain` writes them."""
    found = {
        month
        for month, names in enumerate(_MONTH_NAMES, 1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    }
    return found.pop() if len(found) == 1 else None


def is_month_name(text: str) -> bool:
    return month_number(plain(text).rstrip(".")) is not None


def _from_digits(digits: str, day_zero: int) -> Reading:
    number, period, as_week = int(digits), None, None
    if len(digits) in (8, 12, 14):  # The longer ones end in a time.
        period = one_day(int(digits[:4]), int(digits[4:6]), int(digits[6:8]))
    elif len(digits) == 6:
        period, as_week = months(*divmod(number, 100)), week(*divmod(number, 100))
    elif len(digits) == 4:
        as_week = week(full_year(digits[:2]), int(digits[2:]))
    elif number in SERIALS:
        period = day_zero + number, day_zero + number + 1
    return Reading(period, period, as_week=as_week, number=number if number < 10**9 else None)


def _from_numbers(digits: list[str], written: str) -> Reading:
    if len(digits) == 3 and len(digits[0]) > 2:
        return certainly(one_day(*map(int, digits)))
    if len(digits) == 3:
        first, second, third = map(int, digits)
        year = full_year(digits[2])
        return Reading(
            day_first=one_day(year, second, first),
            month_first=one_day(year, first, second),
            year_first=one_day(full_year(digits[0]), second, third),
            is_dotted="." in written,
            is_in_either_order=True,
        )
    # A spreadsheet writes October, 2024.10, as 2024.1.
    if len(digits) == 2 and not re.fullmatch(r"\d{4}[.,]\d", written):
        number, year = map(int, sorted(digits, key=len))
        return Reading(months(year, number), months(year, number), as_week=week(year, number))
    return Reading()


def _from_word(word: str, digits: list[str], is_word_first: bool) -> Period | None:
    if len(digits) == 2 and word in {*_WEEK_WORDS, "q", "t", "m"}:
        number, year = sorted(digits, key=len)
        if word in _WEEK_WORDS:
            return week(int(year), int(number))
        if word == "m":
            return months(full_year(year), int(number))
        return quarter(full_year(year), int(number))
    if (month := month_number(word)) is None:
        return None
    # 24-Mar is a day of an unknown year as likely as it is a month.
    if len(digits) == 1 and (len(digits[0]) == 4 or is_word_first):
        return months(full_year(digits[0]), month)
    if len(digits) == 2:
        day, year = reversed(digits) if len(digits[0]) == 4 else digits
        return one_day(full_year(year), month, int(day))
    return None
