"""From `raw` to `staging`: settle what no single file can, and check the inputs as a whole."""

import json
from typing import Any

from warranty.errors import located
from warranty.inputs.currency import create_rates
from warranty.inputs.dates.text import all_on_month_day
from warranty.inputs.doubts import doubts_as_notices
from warranty.inputs.many_components import check_component_count
from warranty.inputs.raw import raw_columns
from warranty.inputs.schema import INPUTS, Input
from warranty.inputs.states import create_states
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.settings.section import name_key
from warranty.warehouse.connection import (
    Connection,
    create_table,
    fetch_rows,
    fetch_value,
    identifier,
    run_sql,
    set_variables,
    sql_text,
)
from warranty.warehouse.models import run_models

File = dict[str, Any]
# The spelling of a name is the first found in this order of inputs, then of files and rows.
_SPELLING_ORDER = (
    "components",
    *(name for name in INPUTS if name not in ("components", "claims")),
    "claims",
)


def stage(connection: Connection, settings: Settings) -> tuple[list[Notice], list[str]]:
    """Build `staging`, in memory. Return the notices and the causes of refusal."""
    files = fetch_rows(connection, "from raw.files order by input, file")
    for file in files:
        file["reading"] = json.loads(file["reading"])
    notices = [
        Notice("note", "reading", f"{f['file']} ({f['input']}, {f['rows']:,} rows): {_joined(f)}.")
        for f in files
    ]
    notices += doubts_as_notices(files)
    refusals = _mixed_periods(files)
    is_numbered = any(d["is_numbered"] for f in files for d in f["reading"]["dates"].values())
    run_sql(connection, "staging/ordered_files")
    _create_names(connection, settings, {file["input"] for file in files})
    for spec in INPUTS.values():
        own = [file for file in files if file["input"] == spec.name]
        months = [] if is_numbered else _month_columns(spec, own, settings, notices)
        _create_view(connection, spec, months)
        notices += _columns_in_some_files(own)
    notices += create_states(connection, [file for file in files if file["input"] == "life"])
    set_variables(connection, is_numbered=is_numbered)
    connection.execute("attach if not exists ':memory:' as staging")
    on_costs, lacking_rates = create_rates(connection, settings.costs, files)
    run_models(connection, "staging/models")
    on_names, too_many = check_component_count(connection, settings.quality.max_components, files)
    notices += on_costs + on_names
    refusals += lacking_rates + too_many

    bad_rows = fetch_rows(connection, sql_text("staging/bad_rows"))
    for name in INPUTS:
        if bad := [row for row in bad_rows if row["input"] == name]:
            count, read = bad[0]["bad_rows"], sum(f["rows"] for f in files if f["input"] == name)
            lines = [
                f"{row['source_file']}, row {row['source_row']}, {row['problem']}" for row in bad
            ]
            lines += [f"... and {count - len(bad):,} more in {name}"] * (count > len(bad))
            if name != "production":
                refusals += lines
            elif count > settings.quality.max_bad_production * read:
                why = (
                    "A bad production row changes every rate: mend it, or raise"
                    " max_bad_production under [quality]."
                )
                refusals += [*lines, why]
            else:
                message = (
                    f"{count:,} production rows were left out, so rates may be too high. The"
                    f" first: {lines[0]}."
                )
                notices.append(Notice("warning", "bad_production", message))
    return notices, refusals


def _joined(file: File) -> str:
    return "; ".join(file["reading"]["notes"])


def _mixed_periods(files: list[File]) -> list[str]:
    kinds = {
        column["is_numbered"]: (file["file"], file["reading"]["columns"].get(name, name))
        for file in files
        for name, column in file["reading"]["dates"].items()
        if column["is_numbered"] is not None
    }
    if len(kinds) < 2:
        return []
    cause = 'holds period numbers, but {} has dates in "{}"; use one or the other'.format(
        *kinds[False]
    )
    return [located(cause, kinds[True][0], column=kinds[True][1])]


def _month_columns(
    spec: Input, files: list[File], settings: Settings, notices: list[Notice]
) -> list[str]:
    """Return the date columns whose days stand for months. One small file must not decide it."""
    setting = settings.formats.of(spec.name).dates
    columns = [column.name for column in spec.columns if column.kind == "date"]
    if setting is not None:
        return columns if setting == "months" else []
    months = []
    for name in columns:
        found = [
            f["reading"]["dates"][name]["month_days"]
            for f in files
            if name in f["reading"]["dates"]
        ]
        days = [] if None in found else sorted({day for some in found for day in some})
        edge = "first" if all_on_month_day(days, 0) else "last"
        if days and (edge == "first" or (len(days) >= 3 and all_on_month_day(days, 1))):
            months.append(name)
            message = (
                f"Every {name} date in {spec.name} is the {edge} of a month, so each was read as"
                ' that whole month. If they are days, set dates = "days" under'
                f" [formats.{spec.name}]."
            )
            notices.append(Notice("note", "dates_as_months", message))
    return months


def _columns_in_some_files(files: list[File]) -> list[Notice]:
    filled = [file for file in files if file["rows"]]
    return [
        Notice(
            "warning",
            "column_missing",
            f'{lacking[0]} has no column "{name}", which other {filled[0]["input"]} files have.',
        )
        for name in ("units", "count", "cost", "sold", "reported", "claim_id")
        if 0
        < len(lacking := [f["file"] for f in filled if name not in f["reading"]["columns"]])
        < len(filled)
    ]


def _create_names(connection: Connection, settings: Settings, inputs: set[str]) -> None:
    """Give every spelling of a product, component or subsystem its one name."""
    aliases = {name_key(alias): name for alias, name in settings.aliases.items()}
    chosen: dict[tuple[str, str], str] = {}
    names: dict[tuple[str, str], str] = {}
    for spec in (INPUTS[name] for name in _SPELLING_ORDER if name in inputs):
        for kind in (column.name for column in spec.columns if column.kind == "name"):
            spellings = connection.execute(f"""
                select written from (
                    select {kind} as written, file_id, min(source_row) as first_row
                    from raw.{spec.name} where {kind} is not null group by all
                ) join ordered_files using (file_id) order by file_number, first_row""")
            for (written,) in spellings.fetchall():
                # A spreadsheet turns part number 104 into 104.0.
                name = (
                    written.removesuffix(".0") if written.removesuffix(".0").isdigit() else written
                )
                name = aliases.get(name_key(name), " ".join(name.split()))
                names[kind, written] = chosen.setdefault((kind, name_key(name)), name)
    types = dict.fromkeys(("kind", "written", "name"), "varchar")
    create_table(connection, "names", types, [(*key, name) for key, name in names.items()])
    run_sql(connection, "staging/name_types")


def _create_view(connection: Connection, spec: Input, months: list[str]) -> None:
    values = {name: f"rows.{identifier(name)}" for name in raw_columns(spec)}
    joins = ""
    for kind in (column.name for column in spec.columns if column.kind == "name"):
        values[kind] = f"{kind}s.name"
        names = f"select written, name::{kind}_name as name from names where kind = '{kind}'"
        joins += f" left join ({names}) as {kind}s on {kind}s.written = rows.{kind}"
    for name in months:
        is_day = f"rows.{name}_to - rows.{name}_from = 1"
        day = f"date '1970-01-01' + rows.{name}_from"
        values[f"{name}_from"] = (
            f"if({is_day}, rows.{name}_from - day({day}) + 1, rows.{name}_from)::integer"
        )
        values[f"{name}_to"] = (
            f"if({is_day}, last_day({day}) - date '1969-12-31', rows.{name}_to)::integer"
        )
    # The views that read this one live in other databases, so it names its own in full.
    raw = identifier(fetch_value(connection, "select current_database()")) + ".raw"
    selected = ", ".join(f"{sql} as {identifier(name)}" for name, sql in values.items())
    connection.execute(f"""
        create or replace temp view named_{spec.name} as
        select source_file, file_number, {selected}
        from {raw}.{spec.name} as rows
        join (select *, file::file_name as source_file from ordered_files) using (file_id)
        {joins}""")
