"""Counts that are running totals: turn them into each period's own, or warn that they look so."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from warranty.errors import located
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.warehouse.connection import Connection, fetch_rows, fetch_value, sql_text

Row = Mapping[str, Any]


@dataclass(frozen=True)
class _Counted:
    amount: str
    date: str
    series: str
    cost: str = "null::double"


_INPUTS = {
    "nevada": _Counted("count", "failed", "component, produced_from, attributes"),
    "claims": _Counted(
        "count",
        "failed",
        "component, failure_code, produced_from, sold_from, groups, attributes",
        "cost",
    ),
    "production": _Counted("units", "produced", "sold_from, warranty, groups, attributes"),
}
_SAYS_SO = re.compile(r"[ck]umul|\bcum\b|running|to.date", re.IGNORECASE)
# Counts of single periods go up and down. This many rises with hardly a fall are no accident.
_FEWEST_RISES = {"nevada": 4, "claims": 4, "production": 6}
_FALLS_A_RISE = 0.05
# Lists of claims are seldom cumulative, and wear-out rises too, but ever more slowly. So a list
# needs this many rises, or a last one that is this share of their mean.
_MANY_RISES, _STEADY_SHARE = 20, 0.75


def settle_running_totals(
    connection: Connection, settings: Settings, files: Sequence[Row]
) -> list[Notice]:
    notices = []
    for name, counted in _INPUTS.items():
        setting = settings.formats.of(name).cumulative
        columns = [file["reading"]["columns"] for file in files if file["input"] == name]
        headers = [each[counted.amount] for each in columns if counted.amount in each]
        has_ids = any({"claim_id", "serial"} & each.keys() for each in columns)
        if setting is False or not headers or (has_ids and not setting):
            continue
        query = sql_text("staging/running_totals").format(input=name, **vars(counted))
        connection.execute(f"create or replace temp table running_totals as {query}")
        if setting:
            notices += _take_differences(connection, name, counted)
        else:
            notices += _doubts(connection, name, any(map(_SAYS_SO.search, headers)))
    return notices


def _take_differences(connection: Connection, name: str, counted: _Counted) -> list[Notice]:
    """Give each period's increase to its first row, and nothing to the others."""
    amounts = {counted.amount: "own_amount"}
    message = f"In {name}, {counted.amount} was read as running totals"
    if fetch_value(connection, "select min(own_cost) >= 0 from running_totals"):
        amounts["cost"] = "own_cost"
        message += ", and so was cost, which never falls"
    replaced = ", ".join(
        f"if(problem is null and {counted.date}_from is not null, coalesce({own}, 0), {amount})"
        f" as {amount}"
        for amount, own in amounts.items()
    )
    connection.execute(f"""
        create or replace temp table differenced_{name} as
        select rows.* replace ({replaced})
        from named_{name} as rows
        left join running_totals as totals on totals.file_id = rows.file_id
            and totals.source_row = rows.source_row and totals.period = rows.{counted.date}_from;
        create or replace temp view named_{name} as from differenced_{name}""")
    notices = [Notice("note", "cumulative", f"{message}.")]
    falls = "select *, count(*) over () as falls from running_totals where change < 0"
    for fall in fetch_rows(connection, f"{falls} order by source_file, source_row limit 1"):
        cause = (
            f"a running total falls by {-fall['change']:,.0f}, which was taken from the periods"
            f" before. Totals that fall: {fall['falls']:,}. If these are each period's own numbers,"
            f" set cumulative = false under [formats.{name}]."
        )
        place = located(cause, fall["source_file"], fall["source_row"])
        notices.append(Notice("warning", "cumulative", place))
    return notices


def _doubts(connection: Connection, name: str, does_header_say_so: bool) -> list[Notice]:
    products = fetch_rows(
        connection,
        """
        select
            min(source_file) as file,
            count(*) filter (change > 0) as rises,
            count(*) filter (change < 0) as falls,
            sum(total) as as_read,
            sum(total) filter (position = periods) as last_totals,
            sum(total) filter (position = 1) as first_totals,
            coalesce(sum(change) filter (position = periods), 0) as last_rise,
            sum(total / periods) filter (position = periods and periods > 1) as mean_rise
        from running_totals group by product order by product""",
    )
    for product in products:
        if product["rises"] and (does_header_say_so or _look_cumulative(name, product)):
            cause = (
                "its counts look like running totals, but were added up: to"
                f" {product['as_read']:,.0f}, where the last totals make"
                f" {product['last_totals']:,.0f}. Under"
                f" [formats.{name}], set cumulative = true if they are, or cumulative = false."
            )
            return [Notice("warning", "cumulative", located(cause, product["file"]))]
    return []


def _look_cumulative(name: str, product: Row) -> bool:
    rises = product["rises"]
    if rises < _FEWEST_RISES[name] or product["falls"] > _FALLS_A_RISE * rises:
        return False
    if name == "production":
        # Output may grow every month, but seldom by half of the first month's each time.
        return bool(product["last_totals"] >= product["first_totals"] * (1 + rises / 2))
    is_steady = product["last_rise"] >= _STEADY_SHARE * product["mean_rise"]
    return bool(name == "nevada" or rises >= _MANY_RISES or is_steady)
