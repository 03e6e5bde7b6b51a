"""Skip the totals that would be read as data, such as a month's row for the plant "Total"."""

from dataclasses import dataclass

from warranty.inputs.cells import SAMPLE
from warranty.inputs.doubts import Doubt
from warranty.inputs.header import Layout
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection, fetch_rows, literal

# By input: the date that its totals share with their rows, and the amounts that they may add up.
_SUMMED = {
    "production": ("produced", ("units",)),
    "claims": ("failed", ("count", "cost")),
    "nevada": ("failed", ("count",)),
    "removals": ("removed", ("count",)),
}
_ALL = r"(?i)\s*\(?(?:all|alle|todos|todas|tous|toutes|worldwide|global|overall)\b.*"
# If this many labelled rows add up, and none fails to, the label means a total.
_ROWS_TRIED = 200


@dataclass(frozen=True)
class _Trial:
    """How the rows with a label in one column compare with the rows that they might add up."""

    labelled: int
    adding_up: int
    most_parts: int
    is_plain: bool  # Every label says "Total" and no more, or ends in it.
    first_row: int
    first_label: str | None

    @property
    def shows_totals(self) -> bool:
        """ "All plants" or an empty cell needs more than one coincidence."""
        is_telling = self.is_plain or (self.labelled > 1 and self.most_parts > 1)
        return self.adding_up == self.labelled and is_telling


def skip_dated_totals(
    connection: Connection, layout: Layout, recipe: Recipe, marks: dict[str, str]
) -> None:
    """Skip labelled rows if they all add up others, and doubt them if only their label says so."""
    date, names = _SUMMED.get(recipe.input.name, ("", ()))
    amount = next((name for name in names if name in layout.columns), None)
    if amount is None or date not in layout.columns:
        return
    number = f"number_in(c{layout.columns[amount]}, '{marks[amount]}')"
    day = f"trimmed(c{layout.columns[date]})"
    is_dated = f"not is_blank({day}) and not is_total_label({day})"
    dimensions = _dimensions(connection, layout, recipe)
    labels = _labels(connection, dimensions, is_dated, layout, recipe)
    has_ids = bool({"claim_id", "serial"} & layout.columns.keys())
    for index, is_labelled in labels.items():
        trial = _try(connection, index, is_labelled, dimensions, is_dated, day, number)
        if trial.shows_totals:
            rows = f"select source_row from wanted_cells where {is_labelled} and {is_dated}"
            layout.skipped_rows.update(row for (row,) in connection.execute(rows).fetchall())
        elif trial.is_plain and (not has_ids or trial.adding_up > trial.labelled / 2):
            doubt = Doubt(
                "totals_as_data",
                f'"{trial.first_label}" looks like a total, but not every such row adds up others,'
                " so they were counted as data",
                f"List this column's values to read under [only.{recipe.input.name}].",
                column=layout.headers[index] or None,
                row=trial.first_row,
            )
            layout.doubts.append(doubt)


def _dimensions(connection: Connection, layout: Layout, recipe: Recipe) -> list[int]:
    """Return the columns that say what a row is of, and not how much: all but those of numbers."""
    labels = layout.label_positions(recipe)
    read = {*layout.columns.values(), *layout.headings.values()}.union(*layout.parts.values())
    others = [index for index in range(len(layout.headers)) if index not in labels | read]
    if not others:
        return sorted(labels)
    has_words = ", ".join(
        f"bool_or(number_in(c{index}, '.') is null and not is_blank(c{index}))" for index in others
    )
    sample = f"(from wanted_cells limit {SAMPLE})"
    (found,) = connection.execute(f"select {has_words} from {sample}").fetchall()
    worded = {index for index, is_worded in zip(others, found, strict=True) if is_worded}
    return sorted(labels | worded)


def _labels(
    connection: Connection, dimensions: list[int], is_dated: str, layout: Layout, recipe: Recipe
) -> dict[int, str]:
    """Return the columns that hold a total's label, each with the condition for such a row."""
    keys = [c.name for c in recipe.input.columns if c.kind in ("date", "code", "flag")]
    settled = {*layout.only, *(index for name in keys for index in layout.positions_of(name))}
    candidates = [index for index in dimensions if index not in settled]
    if not candidates:
        return {}
    # The totals of SQL's rollup, and of many reports, have an empty cell for a label.
    may_be_empty = recipe.input.name == "production" and "serial" not in layout.columns
    tests = {
        index: [_is_label(f"c{index}"), f"is_blank(c{index})" if may_be_empty else "false"]
        for index in candidates
    }
    # Totals recur, so the top of a long list of single claims or units shows them.
    is_list = bool({"claim_id", "serial"} & layout.columns.keys())
    source = f"(from wanted_cells limit {SAMPLE})" if is_list else "wanted_cells"
    seen = ", ".join(f"[bool_or({worded}), bool_or({empty})]" for worded, empty in tests.values())
    (found,) = connection.execute(f"select {seen} from {source} where {is_dated}").fetchall()
    return {
        index: tests[index][is_seen.index(True)]
        for index, is_seen in zip(tests, found, strict=True)
        if True in is_seen
    }


def _is_label(cell: str) -> str:
    return f"coalesce(is_total_label({cell}) or regexp_full_match({cell}, {literal(_ALL)}), false)"


def _named_by(cell: str) -> str:
    """Return the SQL for what a cell names: "EU Total" names EU, and "All plants" nothing."""
    rest = f"trimmed(regexp_replace({cell}, '(?i)' || total_words() || ':?', ''))"
    return f"""case
        when is_blank({cell}) then null
        when not {_is_label(cell)} then trimmed({cell})
        when {rest} in (select trimmed({cell}) from wanted_cells where not {_is_label(cell)})
            then {rest}
    end"""


def _try(
    connection: Connection,
    index: int,
    is_labelled: str,
    dimensions: list[int],
    is_dated: str,
    day: str,
    number: str,
) -> _Trial:
    """A total's parts are the rows of its date that agree with it wherever it names something."""
    keys = ", ".join(f"{_named_by(f'c{i}')} as key{i}" for i in dimensions)
    is_any_total = " or ".join(f"coalesce(is_total_label(c{i}), false)" for i in dimensions)
    agree = " and ".join(
        f"(total.key{i} is null or total.key{i} = part.key{i})" for i in dimensions
    )
    (trial,) = fetch_rows(
        connection,
        rf"""
        with rows as (
            select source_row, {day} as day, coalesce({number}, 0) as amount, {keys},
                trimmed(c{index}) as label, {is_labelled} as is_labelled, {is_any_total} as is_total
            from wanted_cells where {is_dated}
        ),
        tried as (from rows where is_labelled order by source_row, day limit {_ROWS_TRIED}),
        compared as (
            select total.source_row, total.label, total.amount, total.day,
                count(part.amount) as parts, coalesce(sum(part.amount), 0) as sum
            from tried as total
            left join (from rows where not is_labelled and not is_total) as part
                on part.day = total.day and {agree}
            group by all
        )
        select
            count(*) as labelled,
            count(*) filter (abs(sum - amount) < 0.005) as adding_up,
            max(parts) as most_parts,
            bool_and(coalesce(regexp_matches(
                label, '(?i)^\*+$|(?:^| )' || total_words() || ':?$'), false)) as is_plain,
            min(source_row) as first_row,
            arg_min(label, source_row) as first_label
        from compared""",
    )
    return _Trial(**trial)
