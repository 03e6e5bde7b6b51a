"""Skip the rows that are no data and could not be read as any: headers, footers and totals."""

import re
from math import isclose
from typing import Any

from warranty.inputs.cells import replace_cells
from warranty.inputs.header import Layout
from warranty.inputs.schema import Input
from warranty.warehouse.connection import Connection, fetch_rows, fetch_value, literal

Row = dict[str, Any]

# A subtotal of subtotals is looked for over this many of them.
_MOST_IN_A_GROUP = 200
# At least two words, one of them of three letters: "Exported by the ERP".
_SENTENCE = re.compile(r"[^\W\d_]{3}.* | .*[^\W\d_]{3}")


def skip_repeated_headers(connection: Connection, layout: Layout) -> None:
    """Delete the header that each page of a long list repeats."""
    same = [
        f"trimmed(c{i}) = {literal(header)}" for i, header in enumerate(layout.headers) if header
    ]
    query = f"select list(source_row) from cells where {' and '.join(same) or 'false'}"
    if rows := fetch_value(connection, query):
        layout.skipped_rows.update(rows)
        replace_cells(connection, f"from cells where source_row not in (select unnest({rows}))")


def drop_furniture(connection: Connection, spec: Input, layout: Layout, file_id: int) -> None:
    """Delete from `raw` the unreadable rows that are empty, totals or footers."""
    own = f"(from raw.{spec.name} where file_id = {file_id})"
    if not fetch_value(connection, f"select count(problem) from {own}"):
        return
    names = [column.name for column in spec.columns]
    dates = [column for column in spec.columns if column.kind == "date"]
    undated = [f"{column.name}_from is null" for column in dates if column.required]
    ids = [f"{name} is null" for name in ("claim_id", "serial") if name in names]
    amounts = [name for name in ("units", "count", "cost") if name in names]
    unread = fetch_rows(
        connection,
        f"""
        with summed as (
            select *,
                count(*) filter (problem is null) over so_far as rows_above,
                count(*) filter (problem is null) over () as all_rows,
                [{", ".join(f"sum({a}) filter (problem is null) over so_far" for a in amounts)}]
                    as sums_above
            from {own} window so_far as (order by source_row)
        ),
        cut as (
            select *, list_filter(
                list_transform(split(original, ' | '), lambda cell: trimmed(cell)),
                lambda cell: cell is not null) as filled
            from summed where problem is not null and {" and ".join(undated) or "true"}
        )
        select source_row, filled, rows_above, sums_above, [{", ".join(amounts)}] as amounts,
            rows_above > 0 and rows_above = all_rows as is_trailing,
            is_total_label(filled[1]) or list_bool_or(
                list_transform(filled, lambda cell: is_total(cell))) as is_labelled,
            ends_with(problem, 'is empty') and {" and ".join(ids) or "true"} as may_be_sum
        from cut order by source_row""",
    )
    empty = {row["source_row"] for row in unread if not row["filled"]}
    skipped = {row["source_row"] for row in unread if row["is_labelled"] or _is_footer(row)}
    sums = [row for row in unread if row["may_be_sum"] and row["source_row"] not in empty | skipped]
    skipped |= _bare_totals(sums)
    layout.skipped_rows |= skipped
    if dropped := sorted(empty | skipped):
        connection.execute(f"""
            delete from raw.{spec.name}
            where file_id = {file_id} and source_row in (select unnest({dropped}))""")


def _is_footer(row: Row) -> bool:
    return (
        row["is_trailing"] and len(row["filled"]) == 1 and bool(_SENTENCE.search(row["filled"][0]))
    )


def _bare_totals(rows: list[Row]) -> set[int]:
    """Return those of these rows that add up the rows above, although no label says so.

    The last rows may be grand totals. Subtotals count only if there are several, and all add up.
    """
    grand = {row["source_row"] for row in rows if row["is_trailing"] and _adds_up(row, None)}
    others = [row for row in rows if row["source_row"] not in grand]
    for position, row in enumerate(others):
        earlier = [None, *others[max(position - _MOST_IN_A_GROUP, 0) : position]]
        if not any(_adds_up(row, start) for start in reversed(earlier)):
            return grand
    has_groups = len(others) > 1 and others[-1]["rows_above"] > len(others)
    return grand | {row["source_row"] for row in others} if has_groups else grand


def _adds_up(row: Row, start: Row | None) -> bool:
    """Say whether one of a row's amounts is the sum of the readable rows since another."""
    before = start["sums_above"] if start else [0] * len(row["amounts"])
    return any(
        amount is not None and total is not None and isclose(amount, total - (first or 0))
        for amount, total, first in zip(row["amounts"], row["sums_above"], before, strict=True)
    )
