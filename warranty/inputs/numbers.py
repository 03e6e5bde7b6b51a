"""Decide, from whole columns, how a file writes its numbers. Never guess."""

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import SAMPLE
from warranty.inputs.header import Layout
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection, fetch_value


def decimal_marks(
    connection: Connection, cells: dict[str, str], layout: Layout, recipe: Recipe
) -> dict[str, str]:
    """Return each number column's decimal mark, which decides only texts such as 1.234."""
    shown = {name: _marks_shown(connection, cell) for name, cell in cells.items()}
    in_file, given = set().union(*shown.values()), recipe.format.decimal
    marks = {}
    for name, cell in cells.items():
        evidence = shown[name] or in_file
        if len(evidence) == 1 and (given is None or given in evidence):
            (marks[name],) = evidence
        elif given and (given in shown[name] or not shown[name]):
            marks[name] = given
        else:
            marks[name] = _mark_by_meaning(connection, name, cell, layout, recipe)
    return marks


def _mark_by_meaning(
    connection: Connection, name: str, cell: str, layout: Layout, recipe: Recipe
) -> str:
    """Return the mark of a column that shows none, by what it holds; or refuse the file."""
    given = recipe.format.decimal
    ((row, texts),) = connection.execute(rf"""
        select min(source_row), list_sort(list(distinct bare_number({cell})))[:{SAMPLE}] from cells
        where regexp_matches({cell}, '[.,]\d{{3}}')
            and regexp_full_match(bare_number({cell}), '[+-]?[1-9]\d{{0,2}}[.,]\d{{3}}')
        """).fetchall()
    if not texts:  # Every number reads one way.
        return given or "."
    separators = {text[-4] for text in texts}
    if len(separators) == 1:
        (separator,) = separators
        if name == "shape":  # No shape runs to thousands.
            return str(separator)
        is_count = any(c.name == name and c.kind == "whole" for c in recipe.input.columns)
        if is_count and _is_thousands(connection, cell, texts):
            layout.notes.append(f'{name} is a count, so "{texts[0]}" is in thousands')
            return "," if separator == "." else "."
    advice = 'set decimal = "." or "," under [formats]'
    if given:
        advice = (
            f'other cells there do not use decimal = "{given}"; set it for this file under'
            f" [formats.{recipe.input.name}]"
        )
    cause = f'"{texts[0]}" could be a fraction or thousands; {advice}'
    raise RefusedInput(located(cause, layout.file, row, layout.header_of(name)))


def _marks_shown(connection: Connection, cell: str) -> set[str]:
    """Return the decimal marks of the column's first numbers that read only one way."""
    marks = connection.execute(f"""
        select distinct if(fits_point(number), '.', ',') from (
            select bare_number({cell}) as number from cells
            where (contains({cell}, '.') or contains({cell}, ','))
                and fits_point(number) != fits_comma(number)
            limit {SAMPLE}
        )""")
    return {mark for (mark,) in marks.fetchall()}


def _is_thousands(connection: Connection, cell: str, texts: list[str]) -> bool:
    """A count has no fraction; but a system that writes 5 as 5.000 does so in every row."""
    plain = f"select bool_or(regexp_full_match(trimmed({cell}), '[1-9]\\d*')) from cells"
    return any(not text.endswith("000") for text in texts) or bool(fetch_value(connection, plain))
