"""The notices that pure functions return, as mart rows."""

from collections.abc import Iterable

from warranty.notices import Notice
from warranty.study.rows import Rows


def add_notices(notices: Iterable[Notice], rows: Rows) -> None:
    for notice in notices:
        rows.notice(notice.level, notice.topic, notice.message, notice.component)
