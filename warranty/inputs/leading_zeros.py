"""Match keys that differ only in leading zeros, which spreadsheets drop and SAP adds."""

from collections.abc import Mapping, Sequence
from typing import Any

from warranty.inputs.views import Correction
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.warehouse.connection import Connection, fetch_value, sql_text

# An input, its key, and the input that lists the keys.
_KEYS = (
    ("claims", "serial", "production"),
    ("removals", "serial", "production"),
    ("claims", "failure_code", "components"),
    ("claims", "claim_id", "claims"),
)


def match_keys(
    connection: Connection, settings: Settings, files: Sequence[Mapping[str, Any]]
) -> tuple[list[Correction], list[Notice]]:
    corrections, notices = [], []
    for name, key, listing in _KEYS:
        setting = settings.formats.of(name).leading_zeros
        having = [f["input"] for f in files if key in f["reading"]["columns"]]
        is_shared = having.count(name) > 1 if name == listing else {name, listing} <= set(having)
        if setting == "keep" or not is_shared or not _has_zeros(connection, key, name, listing):
            continue
        table = f"matched_{name}_{key}"
        model = "staging/matched_ids" if name == listing else "staging/matched_keys"
        query = sql_text(model).format(input=name, key=key, listing=listing)
        connection.execute(f"create or replace temp table {table} as {query}")
        found = connection.execute(
            f"select written, listed, count(*) over () from {table} order by all limit 1"
        )
        for written, listed, count in found.fetchall():
            join = f"""left join {table} on {table}.written = rows.{key}
                and {table}.product is not distinct from products.name"""
            corrections.append(
                Correction(name, {key: f"coalesce({table}.listed, rows.{key})"}, join)
            )
            notices.append(zeros_notice(name, key, written, listed, count, setting))
    return corrections, notices


def zeros_notice(
    input_name: str, key: str, written: str, listed: str, count: int, setting: str | None
) -> Notice:
    message = f'In {input_name}, {key} "{written}" was matched to "{listed}"'
    if count > 1:
        message += f", and {count - 1:,} more likewise"
    message += ": they differ only in leading zeros."
    if setting:
        return Notice("note", "leading_zeros", message)
    message += ' Under [formats], set leading_zeros = "ignore" to confirm it, or "keep".'
    return Notice("warning", "leading_zeros", message)


def _has_zeros(connection: Connection, key: str, *inputs: str) -> bool:
    return any(
        fetch_value(connection, f"select exists (from raw.{name} where starts_with({key}, '0'))")
        for name in inputs
    )
