"""Keep a spreadsheet from running a CSV cell as a formula."""

import re
from typing import Any

FORMULA_START = r"^(\s*[=+@-]|[\t\r])"


def as_text_value(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and re.match(FORMULA_START, value) else value
