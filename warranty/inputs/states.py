"""The words with which a table of times marks its units as failed or as still running."""

import re
from typing import Any

from warranty.notices import Level, Notice
from warranty.warehouse.connection import Connection, create_table, fetch_value

_FAILED = ("f", "fail", "failed", "failure", "event", "exact")
_RUNNING = (
    *("s", "suspended", "suspension", "survived", "survivor"),
    *("c", "censored", "right_censored", "r", "running", "working", "ok"),
)
# These answer the header's question, which may be "Failed?" or "Censored?".
_YES, _NO = ("1", "1.0", "true", "yes", "y"), ("0", "0.0", "false", "no", "n")
_ASKS_IF_RUNNING = re.compile("censor|suspen|surviv|running|working|alive", re.IGNORECASE)
_ASKS_PLAINLY = re.compile("censored|suspen|surviv|running|working|alive|fail|event", re.IGNORECASE)

STATES = (*_FAILED, *_RUNNING, *_YES, *_NO)


def create_states(connection: Connection, life_files: list[dict[str, Any]]) -> list[Notice]:
    """Create `life_states`, each word's meaning in each file. Say how a 1 or a yes was read."""
    meanings, notices = [], []
    for file in life_files:
        header = file["reading"]["columns"].get("state", "state")
        yes_is_running = bool(_ASKS_IF_RUNNING.search(header))
        failed = (*_FAILED, *(_NO if yes_is_running else _YES))
        meanings += [(file["file_id"], state, state in failed) for state in STATES]
        if _has_answers(connection, file["file_id"]):
            meaning = "still running" if yes_is_running else "failed"
            message = (
                f'In {file["file"]}, column "{header}", 1, true and yes were read as {meaning}.'
                ' If they mean the opposite, name the column "failed" or "censored", whichever'
                " they stand for."
            )
            level: Level = "note" if _ASKS_PLAINLY.search(header) else "warning"
            notices.append(Notice(level, "life_state", message))
    types = {"file_id": "integer", "state": "varchar", "is_failed": "boolean"}
    create_table(connection, "life_states", types, meanings)
    return notices


def _has_answers(connection: Connection, file_id: int) -> bool:
    query = f"select count(*) from named_life where file_id = {file_id} and state in {_YES + _NO}"
    return bool(fetch_value(connection, query))
