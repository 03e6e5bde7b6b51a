"""From `cells` to typed rows in `raw`. A row that cannot be read is kept, with its reason."""

from warranty.inputs.currency import currency_of_row
from warranty.inputs.dates.columns import DateColumn
from warranty.inputs.doubts import Doubt
from warranty.inputs.header import Layout
from warranty.inputs.problems import RowChecks
from warranty.inputs.raw import raw_columns
from warranty.inputs.recipe import Recipe
from warranty.inputs.schema import Column
from warranty.warehouse.connection import Connection, fetch_value, identifier, literal

_MACROS = {"code": "code_in", "flag": "flag_in", "choice": "choice_in"}


def cells_by_name(layout: Layout, recipe: Recipe, *kinds: str) -> dict[str, str]:
    """Return the SQL for the text of each column that is read; of these kinds, if any are given."""
    cells = {name: f"c{index}" for name, index in layout.columns.items()}
    cells |= {name: literal(value) for name, value in recipe.constants.items()}
    return {
        column.name: cells[column.name]
        for column in recipe.input.columns
        if column.name in cells and (not kinds or column.kind in kinds)
    }


def convert(
    connection: Connection,
    layout: Layout,
    recipe: Recipe,
    dates: dict[str, DateColumn],
    marks: dict[str, str],
    file_id: int,
) -> None:
    """Append the rows of `wanted_cells` to the input's raw table."""
    spec, cells = recipe.input, cells_by_name(layout, recipe)
    checks = RowChecks(spec, cells, layout, dates)
    values = _values(cells, marks, layout, recipe)
    typed = [
        f"{values.get(name, f'null::{kind}')} as {identifier(name)}"
        for name, kind in raw_columns(spec).items()
        if name not in ("file_id", "source_row", "problem", "original")
    ]
    typed += [f"periods_{name}.written is not null as {name}_is_written" for name in dates]
    joins = " ".join(
        f"left join periods_{name} on periods_{name}.written = {column.key}"
        for name, column in dates.items()
    )
    judged_cells = f"""(
        with typed as (select cells.*, {", ".join(typed)} from wanted_cells as cells {joins}),
        checked as (select *, {checks.cell_faults()} from typed),
        usable as (select * replace ({checks.usable_values()}) from checked)
        select *, {checks.problem()} as problem, {checks.lost_cell()} as lost_cell from usable
    )"""
    every_cell = ", ".join(
        f"coalesce(c{index}, '')"
        for index in range(len(layout.headers))
        if index != layout.columns.get("is_return")
    )
    connection.execute(f"""
        insert into raw.{spec.name} by name
        select {file_id} as file_id, source_row, {", ".join(map(identifier, values))}, problem,
            case when coalesce(problem, lost_cell) is not null
                then concat_ws(' | ', {every_cell}) end as original
        from {judged_cells}""")
    kept_without_a_cell = f"file_id = {file_id} and problem is null and original is not null"
    if fetch_value(connection, f"select count(*) from raw.{spec.name} where {kept_without_a_cell}"):
        _doubt_lost_cells(connection, judged_cells, checks.forgivable(), layout, spec.name)


def _values(
    cells: dict[str, str], marks: dict[str, str], layout: Layout, recipe: Recipe
) -> dict[str, str]:
    """Return the SQL for each raw column that the file fills."""
    values: dict[str, str] = {}
    for column in recipe.input.columns:
        if column.name in cells:
            values |= _typed(column, cells[column.name], marks)
    if "count" in values and recipe.format.blank_count == 0 and recipe.input.name != "nevada":
        values["count"] = f"coalesce({values['count']}, if(is_blank({cells['count']}), 0, null))"
    if "cost" in cells:
        values["currency"] = currency_of_row(layout, cells)
    if any(index is not None for index in layout.groups):
        groups = ("null" if index is None else f"code_in(c{index})" for index in layout.groups)
        values["groups"] = f"[{', '.join(groups)}]"
    if any(index is not None for index in layout.attributes):
        # Not as codes: "NA" is a region, and "2.0" an engine.
        kept = ("null" if index is None else f"name_in(c{index})" for index in layout.attributes)
        values["attributes"] = f"[{', '.join(kept)}]"
    return values


def _typed(column: Column, cell: str, marks: dict[str, str]) -> dict[str, str]:
    name = column.name
    if column.kind == "date":
        table = f"periods_{name}"
        return {f"{name}_from": f"{table}.first_day", f"{name}_to": f"{table}.end_day"}
    if column.is_amount:
        return {name: f"number_in({cell}, '{marks[name]}')"}
    macro = "name_in" if name == "component" else _MACROS.get(column.kind, "trimmed")
    return {name: f"{macro}({cell})"}


def _doubt_lost_cells(
    connection: Connection, judged_cells: str, names: list[str], layout: Layout, input_name: str
) -> None:
    faults = ", ".join(f"{name}_fault as {identifier(name)}" for name in names)
    lost = connection.execute(f"""
        select name, count(*), min(source_row), arg_min(fault, source_row)
        from (
            unpivot (select source_row, {faults} from {judged_cells} where problem is null)
            on columns(* exclude source_row) into name name value fault
        )
        group by name order by name""")
    for name, count, row, fault in lost.fetchall():
        cause = f"{fault}. The row was read without it"
        if count > 1:
            cause += f", like {count - 1:,} more"
        remedy = f'Mend the file, or set {name} = "" under [columns.{input_name}] to read none.'
        layout.doubts.append(Doubt("unreadable_cells", cause, remedy, layout.header_of(name), row))
