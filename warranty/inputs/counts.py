"""Check how many units or failures each row was taken for."""

import re

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import sample_texts
from warranty.inputs.dates.text import read_date
from warranty.inputs.doubts import Doubt, as_toml
from warranty.inputs.header import Layout, header_key, header_words
from warranty.inputs.recipe import Recipe
from warranty.inputs.synonyms import synonyms
from warranty.warehouse.connection import Connection, fetch_value

_PARTS_QUANTITY = ("qty", "quantity")
# Headers with one of the first words count something, unless they have one of the second.
_COUNTING = re.compile(
    r"claims|failures|fails|returns|returned|repairs|replacements|defects|faults|cases|incidents"
    r"|events|count|cnt|freq|frequency|n|units|pcs|pieces|stk|stuck|anzahl|menge|ausfalle|falle"
    r"|reklamationen|falhas|fallas|fallos|casos|quantidade|qtd|qtde|cantidad|pannes|nombre|nb"
    r"|qty|quantity|number"
)
_NOT_COUNTING = re.compile(
    r"id|code|key|zip|postcode|phone|index|row|line|lot|batch|order|dealer|plant|region|shift"
    r"|year|years|month|months|week|weeks|day|days|hours|age|mis|km|miles|cycles|part|parts|item"
    r"|serial|prior|previous|rate|status|severity|priority|type|class|group|cost|price|amount"
    r"|paid|labour|labor|built|produced|sold|shipped|risk|population|volume|cohort|stress|temp"
)


def check_produced_is_a_date(connection: Connection, layout: Layout, recipe: Recipe) -> None:
    """Refuse "Month, Produced", where our name for the date heads the number of units."""
    if not _is_each_row_a_unit(layout, recipe) or "produced" not in layout.columns:
        return
    periods = set(map(header_key, synonyms("production", "produced")))
    others = [index for index, h in layout.unused().items() if header_key(h) in periods]
    if not others or "produced" in recipe.headers:
        return
    own = sample_texts(connection, f"c{layout.columns['produced']}")
    labels = sample_texts(connection, f"c{others[0]}")
    are_numbers = own and all(re.fullmatch(r"[\d,. ]{1,7}", text) for text in own)
    are_periods = any(read_date(text).is_dated or read_date(text).number for text in labels)
    key = ", ".join(f"c{index}" for index in (*layout.unused(), *layout.positions_of("product")))
    is_a_row_each = f"select count(*) = count(distinct ({key}, 0)) from wanted_cells"
    if are_numbers and are_periods and fetch_value(connection, is_a_row_each):
        header, date = layout.header_of("produced"), layout.headers[others[0]]
        settings = f"produced = {as_toml(date)} and units = {as_toml(header)}"
        if "sold" in layout.columns:
            settings += ', and sold = "" if that column is a count too,'
        cause = (
            f"holds numbers such as {own[0]}, but `produced` is the date of production. If they"
            f" are numbers of units, set {settings} under [columns.production]"
        )
        raise RefusedInput(located(cause, layout.file, layout.header_row, header))


def check_counts(connection: Connection, layout: Layout, recipe: Recipe, file_id: int) -> None:
    """Doubt a count that may have been missed or mistaken. The rows are in `raw` by now."""
    name = recipe.input.name
    rows = f"(from raw.{name} where file_id = {file_id})"
    if _is_each_row_a_unit(layout, recipe):
        _check_rows_are_units(connection, layout, rows)
        _doubt_missed(connection, "units", layout, recipe, is_summary=False)
    if name == "nevada" or not any(column.name == "count" for column in recipe.input.columns):
        return
    has_ids = bool({"claim_id", "serial"} & layout.columns.keys())
    if "count" in layout.columns:
        _doubt_blanks(connection, layout, recipe, rows)
        if has_ids and name == "claims" and "count" not in recipe.headers:
            _doubt_quantity_of_parts(connection, layout, rows)
    elif "count" not in {*recipe.headers, *recipe.constants} and "serial" not in layout.columns:
        is_summary = name == "claims" and not has_ids and _is_a_summary(connection, rows)
        _doubt_missed(connection, "count", layout, recipe, is_summary)


def _is_each_row_a_unit(layout: Layout, recipe: Recipe) -> bool:
    given = {*layout.columns, *recipe.headers, *recipe.constants}
    return recipe.input.name == "production" and given.isdisjoint(("units", "serial"))


def _check_rows_are_units(connection: Connection, layout: Layout, rows: str) -> None:
    """Without a column of units each row is one unit, which is far off if the column was missed."""
    periods = "count(distinct (product, produced_from, groups, attributes))"
    if fetch_value(connection, f"select count(*) = {periods} and count(*) > 0 from {rows}"):
        cause = (
            'no column "units", yet no period has two rows. Name the column under'
            " [columns.production], or set units = 1 under [constants.production]"
        )
        raise RefusedInput(located(cause, layout.file, layout.header_row))
    layout.notes.append("each row is one unit")


def _is_a_summary(connection: Connection, rows: str) -> bool:
    """Say whether the rows are of whole periods, and never two of the same."""
    query = f"""
        select min(failed_to - failed_from) > 1 and count(*) > 2 and count(*) = count(
            distinct (
                product, component, failure_code, produced_from, failed_from, groups, attributes))
        from {rows} where problem is null"""
    return bool(fetch_value(connection, query))


def _doubt_missed(
    connection: Connection, name: str, layout: Layout, recipe: Recipe, is_summary: bool
) -> None:
    """Look for whole numbers under a header that counts; in a summary, under any unknown one."""
    named, unknown = [], []
    for index, header in layout.unused().items():
        words = header_words(header)
        # "Number in State" counts, and "Job Number" does not.
        if any(map(_NOT_COUNTING.fullmatch, words)) or words[-1:] in (["number"], ["no"], ["nr"]):
            continue
        if any(map(_COUNTING.fullmatch, words)):
            named.append(index)
        elif is_summary or (name == "units" and len(layout.unused()) <= 2):
            unknown.append(index)
    for index in named + unknown:
        texts = sample_texts(connection, f"c{index}")
        counts = [text for text in texts if re.fullmatch(r"\d{1,6}(?:[.,]0+|[., ]\d{3})?", text)]
        if (
            len(counts) > 0.9 * len(texts)
            and set(counts) - {"1"}
            and not _numbers_rows(counts, index in unknown)
        ):
            header, table = layout.headers[index], f"columns.{recipe.input.name}"
            doubt = Doubt(
                "count_not_read",
                "looks like a count, but was not read, so each row was counted once",
                f'Under [{table}], set {name} = {as_toml(header)} to use it, or {name} = "".',
                column=header,
                setting=f"{table}.{name} = {as_toml(header)}",
            )
            layout.doubts.append(doubt)
            return


def _numbers_rows(texts: list[str], may_be_ids: bool) -> bool:
    """Say whether a column of no telling name merely runs on, as 1, 2, 3 or 501, 502, 503."""
    numbers = sorted(int(text) for text in texts if text.isdigit())
    return may_be_ids and len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1


def _doubt_blanks(connection: Connection, layout: Layout, recipe: Recipe, rows: str) -> None:
    ((blanks, first_row, filled),) = connection.execute(f"""
        select count(*) - count(count), min(source_row) filter (count is null), count(count)
        from {rows} where problem is null""").fetchall()
    if blanks and filled and recipe.format.blank_count is None:
        doubt = Doubt(
            "blank_counts",
            f"is empty in {blanks:,} of {blanks + filled:,} rows, and each was counted as 1",
            f"Under [formats.{recipe.input.name}], set blank_count = 0 if an empty cell means none,"
            " or blank_count = 1.",
            column=layout.header_of("count"),
            row=first_row,
            setting=f"formats.{recipe.input.name}.blank_count = 0",
        )
        layout.doubts.append(doubt)


def _doubt_quantity_of_parts(connection: Connection, layout: Layout, rows: str) -> None:
    header = layout.header_of("count")
    query = f"select min(source_row) from {rows} where problem is null and count > 1"
    if header_key(header) in _PARTS_QUANTITY and (row := fetch_value(connection, query)):
        doubt = Doubt(
            "count_of_parts",
            "was read as the number of units that failed, but on a single claim it may be the"
            " number of parts",
            'Under [columns.claims], set count = "" if it is of parts, or else'
            f" count = {as_toml(header)}.",
            column=header,
            row=row,
            setting='columns.claims.count = ""',
        )
        layout.doubts.append(doubt)
