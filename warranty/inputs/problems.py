"""The SQL that says, in words, what is wrong with a typed row.

A fault in an optional cell of a claim costs only that cell. Any other is the row's `problem`.
"""

from collections.abc import Iterator, Mapping

from warranty.inputs.cells import NO_STORED_VALUE
from warranty.inputs.dates.columns import DateColumn
from warranty.inputs.header import Layout
from warranty.inputs.schema import Column, Input
from warranty.warehouse.connection import identifier, literal

_NOT_READ = {
    "date": "is not a date",
    "number": "is not a number",
    "whole": "is not a number",
    "flag": "is neither true nor false",
}
_NO_VALUE = "is a formula with no stored value: open the file in a spreadsheet and save it"
# In these an empty cell has a meaning, which a failed look-up must not take on.
_NEVER_NOT_AVAILABLE = ("count", "age_to", "product", "subsystem")


class RowChecks:
    def __init__(
        self, spec: Input, cells: Mapping[str, str], layout: Layout, dates: Mapping[str, DateColumn]
    ) -> None:
        self._spec, self._cells, self._layout, self._dates = spec, cells, layout, dates
        self._columns = {column.name: column for column in spec.columns}
        self._present = [column for column in spec.columns if column.name in cells]

    def cell_faults(self) -> str:
        """Return a column `NAME_fault` for each that is read: its cell's first fault, or null."""
        return ", ".join(
            f"{_first(list(self._faults(column)))} as {column.name}_fault"
            for column in self._present
        )

    def forgivable(self) -> list[str]:
        """Return the columns in which a faulty cell may be left out."""
        return [column.name for column in self._present if self._is_forgiven(column) != "false"]

    def usable_values(self) -> str:
        """Return the replacements that empty the faulty cells which may be left out."""
        replaced = ["source_row as source_row"]  # The list must not be empty.
        for name in self.forgivable():
            is_date = self._columns[name].kind == "date"
            for value in map(identifier, (f"{name}_from", f"{name}_to") if is_date else (name,)):
                replaced.append(f"if({name}_fault is null, {value}, null) as {value}")
        return ", ".join(replaced)

    def lost_cell(self) -> str:
        return f"coalesce({''.join(f'{name}_fault, ' for name in self.forgivable())}null::varchar)"

    def problem(self) -> str:
        cases = [("fault is not null", "fault")]
        for column in self._present:
            fault, place = f"{column.name}_fault", self._place(column.name)
            is_fatal = f"{fault} is not null and not ({self._is_forgiven(column)})"
            cases.append((is_fatal, f"{place} || {fault}"))
        for names in self._spec.either:
            first = next(name for name in names if name in self._cells)
            cases.append((self._are_empty(names), f"{self._place(first)} || 'is empty'"))
        for condition, name, cause in self._spec.faults:
            cases.append((condition, f"{self._place(name)} || {self._saying(name, cause)}"))
        return _first(cases)

    def _faults(self, column: Column) -> Iterator[tuple[str, str]]:
        name, cell, value = column.name, self._cells[column.name], self._value(column.name)
        yield f"{cell} = {literal(NO_STORED_VALUE)}", literal(_NO_VALUE)
        is_error = f"is_error({cell})"
        if name in _NEVER_NOT_AVAILABLE:
            is_error += f" or {cell} = '#N/A'"
        yield is_error, self._saying(name, "is a spreadsheet's error")
        if column.kind in _NOT_READ:
            is_unread = f"{value} is null and {self._is_written(column)}"
            yield is_unread, self._saying(name, self._not_read(column))
        # An empty count of units is not one unit, unless the row is a serial number's.
        if column.required or (name == "units" and "serial" not in self._cells):
            yield f"{value} is null", "'is empty'"
        if column.kind == "whole":
            is_whole = f"{value} = floor({value}) and abs({value}) < 1e12"
            yield f"not ({is_whole})", self._saying(name, "is not a whole number")
        if name in ("claim_id", "serial"):
            yield f"is_rounded({value})", self._saying(name, "was rounded by a spreadsheet")
        if column.kind == "name" and self._spec.name != "claims":
            yield f"is_total({value})", self._saying(name, "looks like a row of totals")
        if column.choices:
            cause = f"is none of {', '.join(column.choices)}"
            yield f"{value} not in {column.choices}", self._saying(name, cause)
        if column.rule:
            condition, cause = column.rule
            yield f"not ({condition.format(value)})", self._saying(name, cause)

    def _is_forgiven(self, column: Column) -> str:
        """Return the condition on which a row is kept without its faulty cell in this column."""
        if column.required or column.name == "count":
            return "false"
        if self._spec.name == "claims":
            conditions = ["true"]
        elif column.kind in ("date", "code", "text") and self._spec.name != "nevada":
            conditions = [f"is_error({self._cells[column.name]})"]
        else:
            return "false"
        for names in (*self._spec.either, *self._spec.needed_headers):
            if column.name in names:
                conditions.append(f"not ({self._are_empty(names)})")
        return " and ".join(conditions)

    def _is_written(self, column: Column) -> str:
        cell = self._cells[column.name]
        if column.kind == "date":
            return f"{column.name}_is_written"
        if column.name == "age_to":  # A unit that is still running.
            return f"not is_blank({cell}) and lower(trimmed({cell})) not in ('inf', 'infinity')"
        return f"not is_blank({cell})"

    def _not_read(self, column: Column) -> str:
        cause = _NOT_READ[column.kind]
        if column.kind == "date" and not self._dates[column.name].periods:
            cause += (
                f", nor is any in its column; set date_pattern under [formats.{self._spec.name}]"
            )
        return cause

    def _value(self, name: str) -> str:
        return f"{name}_from" if self._columns[name].kind == "date" else identifier(name)

    def _are_empty(self, names: tuple[str, ...]) -> str:
        return " and ".join(f"{self._value(name)} is null" for name in names)

    def _place(self, name: str) -> str:
        if name in self._layout.headings:
            return f"""'column "' || c{self._layout.headings[name]} || '": '"""
        return literal(f'column "{self._layout.header_of(name)}": ')

    def _saying(self, name: str, cause: str) -> str:
        text = f"left(trimmed({self._cells.get(name, 'null')}), 60)"
        return f"""coalesce('"' || {text} || '" ', '') || {literal(cause)}"""


def _first(cases: list[tuple[str, str]]) -> str:
    return f"case {' '.join(f'when {condition} then {words}' for condition, words in cases)} end"
