"""Propose the settings for a claims file's currencies, and for several lines of a claim."""

from collections.abc import Mapping
from typing import Any

from warranty.inputs.currency import currencies_among
from warranty.inputs.starter.template import Setting
from warranty.warehouse.connection import Connection, fetch_rows, fetch_value
from warranty.words import listing


def ledger_settings(connection: Connection, reading: Mapping[str, Any]) -> list[Setting]:
    """Return them for the one file in `raw.claims`, which was read in this way."""
    return _currencies(connection, reading) + _lines(connection, reading)


def _currencies(connection: Connection, reading: Mapping[str, Any]) -> list[Setting]:
    commonest_first = """select currency from raw.claims where currency is not null and cost != 0
        group by currency order by count(*) desc, min(source_row)"""
    written = [row["currency"] for row in fetch_rows(connection, commonest_first)]
    settings = []
    if (column := reading["unread_currencies"]) and column["values"]:
        written = column["values"]
        reason = "It gives each cost's currency."
        settings.append(Setting("columns.claims", "currency", column["header"], reason))
    currencies = currencies_among(written)
    if len(currencies) == 1:
        settings.append(
            Setting("costs", "currency", currencies[0], "The file gives its costs in it.")
        )
    elif currencies:
        own, *others = currencies
        reason = f"Costs are in {listing(currencies)}. The report's will be in this one."
        settings.append(Setting("costs", "currency", own, reason))
        reason = f"Needed: take the # away, and fill in what one of each is worth in {own}."
        settings.append(
            Setting("costs", "rates", dict.fromkeys(others, ...), reason, is_active=False)
        )
    return settings


def _lines(connection: Connection, reading: Mapping[str, Any]) -> list[Setting]:
    """Rows of one claim are its lines if a column says so. Otherwise they may be its versions."""
    has_line_column = reading["has_line_column"]
    claim_id = fetch_value(
        connection,
        f"""select claim_id from raw.claims
        where problem is null and claim_id is not null and cost > 0
        group by product, claim_id, component, failure_code
        having count({"" if has_line_column else "distinct"} cost) > 1
        order by min(source_row) limit 1""",
    )
    if claim_id is None:
        return []
    reason = f'Claims such as "{claim_id}" have several rows'
    if has_line_column:
        reason += ", which look like lines to add up."
    else:
        reason += (
            '. Take the # away if they are lines to add up, or write "replace" if the last counts.'
        )
    return [Setting("formats.claims", "lines", "sum", reason, is_active=has_line_column)]
