"""A pivot table names each group once, and leaves the cells below it empty."""

from warranty.inputs.cells import SAMPLE, replace_cells
from warranty.inputs.doubts import Doubt, as_toml
from warranty.inputs.header import Layout, position_of
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection, fetch_value

# An empty cell in these is no fault, so it would pass in silence.
_GROUPING = ("product", "component", "produced", "subsystem")


def fill_down(connection: Connection, layout: Layout, recipe: Recipe) -> None:
    if recipe.format.fill_down is None:
        _doubt_groups_named_once(connection, layout, recipe)
        return
    found = [position_of(header, layout.headers) for header in recipe.format.fill_down]
    columns = sorted({index for index in found if index is not None})
    if not columns:
        return
    every_cell = ", ".join(f"trimmed(c{index})" for index in range(len(layout.headers)))
    filled = ", ".join(
        f"last_value(trimmed(c{index}) ignore nulls) over (order by source_row) as c{index}"
        for index in columns
    )
    replace_cells(
        connection,
        f"""select * replace ({filled}) from cells
        where coalesce({every_cell}) is not null order by source_row""",
    )
    layout.notes.append(f"filled down: {', '.join(layout.headers[index] for index in columns)}")


def _doubt_groups_named_once(connection: Connection, layout: Layout, recipe: Recipe) -> None:
    required = {column.name for column in recipe.input.columns if column.required}
    headers = []
    for name in _GROUPING:
        # Rows of totals are empty in most columns, and say nothing of the rest.
        others = [
            f"c{index}" for other, index in layout.columns.items() if other in required - {name}
        ]
        is_data = " and ".join(f"not is_total_label(trimmed({cell}))" for cell in others) or "true"
        if name in layout.columns and _names_groups_once(connection, layout.columns[name], is_data):
            headers.append(layout.header_of(name))
    if headers:
        table, setting = f"formats.{recipe.input.name}", f"fill_down = {as_toml(headers)}"
        doubt = Doubt(
            "empty_cells_below",
            "names each group once, and the empty cells below were read as empty",
            f"Under [{table}], set {setting} if they repeat the cell above, or fill_down = [].",
            column=headers[0],
            setting=f"{table}.{setting}",
        )
        layout.doubts.append(doubt)


def _names_groups_once(connection: Connection, index: int, is_data: str) -> bool:
    """Say whether a column starts filled, is often empty, and never repeats its last value."""
    has_gaps = f"select bool_or(coalesce(trim(c{index}), '') = '') from (from cells limit {SAMPLE})"
    if not fetch_value(connection, has_gaps):
        return False
    query = f"""
        with sample as (
            select source_row, trimmed(c{index}) as text
            from (from cells limit {SAMPLE}) where {is_data}
        ),
        steps as (
            select *, lag(text ignore nulls) over (order by source_row) as last_text from sample
        )
        select arg_min_null(text, source_row) is not null
            and count(distinct text) >= 2
            and count(*) - count(text) >= greatest(2, count(*) / 3)
            and not bool_or(coalesce(text = last_text, false))
        from steps"""
    return bool(fetch_value(connection, query))
