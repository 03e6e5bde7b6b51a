"""The view `wanted_cells`: the rows of `cells` that are data, and that [only] lets through."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from warranty.errors import located
from warranty.inputs.header import Layout, header_key
from warranty.inputs.recipe import Recipe
from warranty.notices import Notice
from warranty.warehouse.connection import Connection, fetch_rows, fetch_value, literal
from warranty.words import quoted

_MOST_VALUES_KEPT = 50


def select_wanted(connection: Connection, layout: Layout) -> None:
    """Make the view, or make it again once more rows are skipped."""
    conditions = [_is_listed(index, values) for index, values in layout.only.items()]
    if layout.skipped_rows:
        conditions.append(f"source_row not in (select unnest({sorted(layout.skipped_rows)}))")
    connection.execute(f"""
        create or replace temp view wanted_cells as
        from cells where {" and ".join(conditions) or "true"}""")


def filtered_values(connection: Connection, layout: Layout, recipe: Recipe) -> dict[str, Any]:
    """Note what [only] leaves out. Return, by header, the values that it takes and leaves."""
    if not layout.only:
        return {}
    query = f"select count(distinct source_row) from cells where {_is_left_out(layout)}"
    rows = fetch_value(connection, query)
    layout.notes.append(f"{rows:,} rows left out by [only.{recipe.input.name}]")
    found = {}
    for index, values in layout.only.items():
        ((taken, left),) = connection.execute(f"""
            select list(lower(value)) filter (is_listed),
                (list(value order by uses desc, value) filter (not is_listed))[:{_MOST_VALUES_KEPT}]
            from (
                select code_in(c{index}) as value, {_is_listed(index, values)} as is_listed,
                    count(*) as uses
                from cells group by all having value is not null
            )""").fetchall()
        found[header_key(layout.headers[index])] = {"taken": taken or [], "left": left or []}
    return found


def left_out_ids(connection: Connection, layout: Layout) -> list[str]:
    """Return the ids of the claims of which [only] leaves out every row."""
    if not layout.only or "claim_id" not in layout.columns:
        return []
    ids = connection.execute(f"""
        select code_in(c{layout.columns["claim_id"]}) as claim_id from cells
        group by all
        having claim_id is not null and bool_and({_is_left_out(layout)})
        order by all""")
    return [claim_id for (claim_id,) in ids.fetchall()]


def withdrawn_claims(connection: Connection, files: Iterable[Mapping[str, Any]]) -> list[Notice]:
    """Warn of claims that still count by an earlier file, as a later one's rows are left out."""
    notices = []
    for file in files:
        if not (ids := file["reading"].get("left_out_ids")):
            continue
        query = """select claim_id from named_claims
            where claim_id in (select unnest($1)) group by claim_id
            having max(file_number) < (select file_number from ordered_files where file_id = $2)
            order by claim_id"""
        if withdrawn := fetch_rows(connection, query, [ids, file["file_id"]]):
            cause = (
                f"[only.claims] leaves out claims that an earlier file has, so their earlier rows"
                f" still count: {quoted([row['claim_id'] for row in withdrawn])}. If they were"
                " withdrawn, take them out of the earlier file, or keep each claim's last row with"
                " a `sql` input."
            )
            notices.append(Notice("warning", "filtered_snapshots", located(cause, file["file"])))
    return notices


def unmatched_values(files: Iterable[Mapping[str, Any]], recipe: Recipe) -> list[Notice]:
    """Warn of a value under [only] that no row has, if rows are left out that it may have meant."""
    notices = []
    filters = [file["reading"].get("filters", {}) for file in files]
    for header, values in recipe.only.items():
        seen = [each[header_key(header)] for each in filters if header_key(header) in each]
        taken = {value for each in seen for value in each["taken"]}
        left = list(dict.fromkeys(value for each in seen for value in each["left"]))
        unmatched = [value for value in values if value and value.lower() not in taken]
        if unmatched and left:
            nearest = get_close_matches(unmatched[0], left, n=len(left), cutoff=0)
            message = (
                f"[only.{recipe.input.name}] {header} lists {quoted(unmatched)}, which matches no"
                f" row. It leaves out the rows with {quoted(nearest)}. Correct the value, or"
                " remove it."
            )
            notices.append(Notice("warning", "filter_matches_nothing", message))
    return notices


def _is_left_out(layout: Layout) -> str:
    is_taken = " and ".join(_is_listed(index, values) for index, values in layout.only.items())
    return f"not ({is_taken})"


def _is_listed(index: int, values: list[str]) -> str:
    listed = ", ".join(literal(value.lower()) for value in values)
    return f"list_contains([{listed}], coalesce(lower(code_in(c{index})), ''))"
