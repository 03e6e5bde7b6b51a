"""Propose the columns to keep as attributes. Only known kinds, as exports hold personal data."""

import re
from collections.abc import Iterable, Sequence

from warranty.inputs.starter.template import Setting
from warranty.settings.section import name_key

_LIKELY = re.compile(
    r"plant|factory|supplier|vendor|dealer|distributor|region|country|market|variant|firmware"
    r"|\b(?:lot|batch|shift|site|(?:assembly|production) line|werk|lieferant|händler|charge)\b"
)
_PERSONAL_OR_FREE = re.compile(
    r"customer|owner|contact|person|manager|operator|technician|address|street|post|zip|phone"
    r"|mail|comment|note|remark|text|description|cost|price|amount|date|invoice|claim"
)
_LONGEST_VALUE, _MOST_WORDS = 40, 5


def is_likely_attribute(header: str, values: Sequence[str]) -> bool:
    """Judge a column by its header and some of its values."""
    words, filled = name_key(header).replace("_", " "), [each for each in values if each.strip()]
    if not filled or not _LIKELY.search(words) or _PERSONAL_OR_FREE.search(words):
        return False
    return not any(
        len(each) > _LONGEST_VALUE or len(each.split()) > _MOST_WORDS or "@" in each
        for each in filled
    )


def attribute_settings(headers: Iterable[str]) -> list[Setting]:
    """Return the setting for these headers, of which two inputs may have the same."""
    distinct = {"".join(filter(str.isalnum, name_key(header))): header for header in headers}
    reason = "These columns are kept, to slice by and to seek causes in."
    return [Setting("analysis", "attributes", list(distinct.values()), reason)] if distinct else []
