"""From `cells` to typed rows in `raw`. A row that cannot be read is kept, with its reason."""

from dataclasses import dataclass

from warranty.errors import RefusedInput, located
from warranty.inputs.conventions import DateColumn, check_one_currency, decimal_marks, read_dates
from warranty.inputs.header import Layout
from warranty.inputs.raw import raw_columns
from warranty.inputs.recipe import Recipe
from warranty.inputs.schema import Column, Input
from warranty.inputs.unused import doubt_unused_columns
from warranty.warehouse.connection import Connection, fetch_value, identifier, literal
from warranty.words import listing

_IDS = ("claim_id", "serial")
_NOT_READ = {
    "date": "is not a date",
    "number": "is not a number",
    "whole": "is not a number",
    "flag": "is neither true nor false",
}


@dataclass(frozen=True)
class Converted:
    rows: int
    dates: dict[str, DateColumn]


def convert(connection: Connection, layout: Layout, recipe: Recipe, file_id: int) -> Converted:
    """Append the file's rows to the input's raw table."""
    spec = recipe.input
    cells = {name: f"c{index}" for name, index in layout.columns.items()}
    cells |= {name: literal(value) for name, value in recipe.constants.items()}
    present = [column for column in spec.columns if column.name in cells]

    def of_kind(*kinds: str) -> dict[str, str]:
        return {column.name: cells[column.name] for column in present if column.kind in kinds}

    dates = read_dates(connection, of_kind("date"), layout, recipe)
    marks = decimal_marks(connection, of_kind("number", "whole"), layout, recipe)
    if "cost" in layout.columns:
        check_one_currency(connection, cells["cost"], layout)
    read: dict[str, str] = {}
    for column in present:
        read |= _values(column, cells[column.name], marks.get(column.name))
    if any(index is not None for index in layout.groups):
        groups = ("null" if i is None else f"code_in(c{i})" for i in layout.groups)
        read["groups"] = f"[{', '.join(groups)}]"
    values = {name: f"null::{kind}" for name, kind in raw_columns(spec).items()} | read
    del values["file_id"], values["source_row"], values["problem"], values["original"]

    every_cell = ", ".join(f"c{index}" for index in range(len(layout.headers)))
    joins = "".join(
        f" left join periods_{name} on periods_{name}.written = {column.key}"
        for name, column in dates.items()
    )
    unreadable = "".join(
        f", periods_{name}.written is not null as {name}_is_written" for name in dates
    )
    inserted = fetch_value(
        connection,
        f"""
        insert into raw.{spec.name} by name
        with typed as (
            select cells.*, {", ".join(f"{sql} as {identifier(n)}" for n, sql in values.items())}
                {unreadable}
            from cells {joins}
            where {_wanted(layout)}
        ),
        judged as (select *, {_problem(spec, present, cells, layout)} as problem from typed)
        select {file_id} as file_id, source_row, {", ".join(map(identifier, read))}, problem,
            if(problem is not null,
                array_to_string(list_transform([{every_cell}], lambda c: coalesce(c, '')), ' | '),
                null) as original
        from judged""",
    )
    if layout.only:
        left_out = fetch_value(connection, "select count(*) from cells") - inserted
        layout.notes.append(f"{left_out:,} rows left out by [only.{spec.name}]")
    rows = inserted - _drop_furniture(connection, spec, layout, file_id)
    if spec.name == "production" and not {"units", "serial"} & {*cells, *recipe.headers}:
        _check_rows_are_units(connection, layout, file_id)
    doubt_unused_columns(connection, layout, recipe)
    return Converted(rows, dates)


def _values(column: Column, cell: str, mark: str | None) -> dict[str, str]:
    name = column.name
    if column.kind == "date":
        return {
            f"{name}_from": f"periods_{name}.first_day",
            f"{name}_to": f"periods_{name}.end_day",
        }
    if mark:
        return {name: f"number_in({cell}, '{mark}')"}
    if name == "component":
        return {name: f"name_in({cell})"}
    macro = {"code": "code_in", "flag": "flag_in", "choice": "choice_in"}.get(
        column.kind, "trimmed"
    )
    return {name: f"{macro}({cell})"}


def _wanted(layout: Layout) -> str:
    conditions = [
        f"coalesce(lower(code_in(c{index})), '') in"
        f" ({', '.join(literal(v.lower()) for v in values)})"
        for index, values in layout.only.items()
    ]
    return " and ".join(conditions) or "true"


def _problem(spec: Input, present: list[Column], cells: dict[str, str], layout: Layout) -> str:
    """Return the SQL for a typed row's first fault, in words; null if it has none."""
    kinds = {column.name: column.kind for column in spec.columns}

    def value(name: str) -> str:
        return f"{name}_from" if kinds[name] == "date" else identifier(name)

    def place(name: str) -> str:
        if spec.name == "nevada" and name in ("failed", "count"):
            return f"""'column "' || {cells["failed"]} || '": '"""
        header = layout.headers[layout.columns[name]] if name in layout.columns else name
        return literal(f'column "{header}": ')

    def saying(name: str, cause: str) -> str:
        quoted = f"""coalesce('"' || left(trimmed({cells.get(name, "null")}), 60) || '" ', '')"""
        return f"{place(name)} || {quoted} || {literal(cause)}"

    cases = [("fault is not null", "fault")]
    for column in present:
        name, typed = column.name, value(column.name)
        if column.kind in _NOT_READ:
            written = (
                f"{name}_is_written" if column.kind == "date" else f"not is_blank({cells[name]})"
            )
            if name == "age_to":  # A unit that is still running.
                written += f" and lower(trimmed({cells[name]})) not in ('inf', 'infinity')"
            cases.append((f"{typed} is null and {written}", saying(name, _NOT_READ[column.kind])))
        # An empty count of units is not one unit, unless the row is a serial number's.
        if column.required or (name == "units" and "serial" not in cells):
            cases.append((f"{typed} is null", f"{place(name)} || 'is empty'"))
        if column.kind == "whole":
            is_whole = f"{typed} = floor({typed}) and abs({typed}) < 1e12"
            cases.append((f"not ({is_whole})", saying(name, "is not a whole number")))
        if name in _IDS:
            rounded = (
                rf"contains({typed}, '+') and regexp_full_match({typed}, '\d[.,]\d+[eE]\+\d+')"
            )
            cases.append((rounded, saying(name, "was rounded by a spreadsheet")))
        if column.kind == "name" and spec.name != "claims":
            cases.append((f"is_total({typed})", saying(name, "looks like a row of totals")))
        if column.choices:
            cause = f"is none of {', '.join(column.choices)}"
            cases.append((f"{typed} not in {column.choices}", saying(name, cause)))
        if column.rule:
            cases.append((f"not ({column.rule[0].format(typed)})", saying(name, column.rule[1])))
    for names in spec.either:
        first = next(name for name in names if name in cells)
        empty = " and ".join(f"{value(name)} is null" for name in names)
        cases.append((empty, f"{place(first)} || 'is empty'"))
    cases += [(fault, saying(name, cause)) for fault, name, cause in spec.faults]
    return f"case {' '.join(f'when {fault} then {words}' for fault, words in cases)} end"


def _drop_furniture(connection: Connection, spec: Input, layout: Layout, file_id: int) -> int:
    """Remove the rows that are no data: empty ones, totals, footers and repeated headers."""
    table, own = f"raw.{spec.name}", f"file_id = {file_id}"
    if not fetch_value(connection, f"select count(problem) from {table} where {own}"):
        return 0
    dated = [f"{c.name}_from" for c in spec.columns if c.kind == "date" and c.name != "failed"]
    dated += ["failed_from"] if spec.name == "claims" else []
    undated = f"coalesce({', '.join(dated)}) is null" if dated else "true"
    amounts = [f'"{c.name}"' for c in spec.columns if c.name in ("units", "count", "cost")]
    is_sum = " or ".join(
        f"{amount} = (select round(sum({amount}), 6) from {table} where {own} and problem is null)"
        for amount in amounts
    )
    headers = ", ".join(literal(header) for header in layout.headers if header)
    found = connection.execute(f"""
        with unread as (
            select *,
                list_filter(
                    list_transform(split(original, ' | '), lambda c: trimmed(c)),
                    lambda c: c is not null
                ) as filled,
                source_row > (
                    select max(source_row) from {table} where {own} and problem is null
                ) as is_trailing
            from {table} where {own} and problem is not null and {undated}
        )
        select distinct source_row, len(filled) > 0 from unread
        where len(filled) = 0
            or is_total_label(filled[1])
            or filled = [{headers}]
            or (is_trailing and len(filled) = 1 and regexp_matches(filled[1],
                '\\pL{{3}}.* | .*\\pL{{3}}'))
            or (is_trailing and ends_with(problem, 'is empty') and ({is_sum or "false"}))
        order by source_row""").fetchall()
    if labelled := [str(row) for row, is_filled in found if is_filled]:
        layout.notes.append(
            f"skipped as a total, footer or repeated header: row {listing(labelled, 10)}"
        )
    rows = ", ".join(str(row) for row, _ in found) or "null"
    return int(
        fetch_value(connection, f"delete from {table} where {own} and source_row in ({rows})")
    )


def _check_rows_are_units(connection: Connection, layout: Layout, file_id: int) -> None:
    """Without a column of units each row is one unit, which is far off if the column was missed."""
    one_row_a_period = fetch_value(
        connection,
        f"""select count(*) = count(distinct (product, produced_from, groups)) and count(*) > 0
        from raw.production where file_id = {file_id}""",
    )
    if one_row_a_period:
        cause = (
            'no column "units", yet no period has two rows. Name the column under'
            " [columns.production], or set units = 1 under [constants.production]"
        )
        raise RefusedInput(located(cause, layout.file, layout.header_row))
    layout.notes.append("each row is one unit")
