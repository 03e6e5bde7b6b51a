"""The marts as files for BI tools and spreadsheets. Each says which run it is from."""

import json
from pathlib import Path
from typing import Any

import polars as pl
from xlsxwriter import Workbook

from warranty.settings.running import Exports
from warranty.warehouse.attributes import as_published
from warranty.warehouse.connection import Connection, fetch_value, identifier, literal
from warranty.warehouse.formulas import FORMULA_START, as_text_value
from warranty.warehouse.marts import Mart, MartColumn, marts
from warranty.warehouse.workspace import BI, MANIFEST

_WORKBOOK, _FEEDBACK = f"{BI}/warranty.xlsx", "delphi-feedback.csv"
_MAX_SHEET_ROWS = 1_048_575


def export_names() -> list[str]:
    """Return every file that a run may write, the manifest last."""
    tables = [f"{BI}/{name}.{ending}" for name in marts() for ending in ("parquet", "csv")]
    return [*tables, _WORKBOOK, _FEEDBACK, MANIFEST]


def export_marts(
    connection: Connection, folder: Path, wanted: Exports, run: dict[str, Any]
) -> None:
    """Write a file for each mart, then the experts' feedback, the workbook and the manifest."""
    metadata = ", ".join(f"{key}: {literal(str(value or ''))}" for key, value in run.items())
    options = f"format parquet, kv_metadata {{{metadata}}}"
    for mart in marts().values():
        target = literal(str(folder / BI / f"{mart.name}.parquet"))
        connection.execute(f"copy (from marts.{mart.name}) to {target} ({options})")
        if wanted.csv:
            _write_csv(connection, mart, folder / BI / f"{mart.name}.csv", run["run_id"])
    if fetch_value(connection, "select count(*) from marts.delphi_feedback"):
        _write_csv(connection, marts()["delphi_feedback"], folder / _FEEDBACK, run["run_id"])
    if wanted.excel:
        _write_workbook(connection, folder / _WORKBOOK, run)
    (folder / MANIFEST).write_text(json.dumps(run, indent=2) + "\n", encoding="utf-8")


def _as_text_cell(column: str) -> str:
    return f"if(regexp_matches({column}, '{FORMULA_START}'), '''' || {column}, {column})"


def _csv_column(column: MartColumn) -> str:
    name, header = identifier(column.name), identifier(as_text_value(column.name))
    return f"{_as_text_cell(name) if column.type == 'varchar' else name} as {header}"


def _write_csv(connection: Connection, mart: Mart, path: Path, run_id: int) -> None:
    columns = ", ".join(map(_csv_column, as_published(connection, mart).columns))
    connection.execute(
        f"copy (select {columns}, {run_id} as run_id from marts.{mart.name}) to"
        f" {literal(str(path))} (header)"
    )


def _about(name: str, rows: int) -> str:
    if rows > _MAX_SHEET_ROWS:
        return f"Too long for a sheet: use its Parquet file. {marts()[name].comment}"
    return marts()[name].comment


def _write_workbook(connection: Connection, path: Path, run: dict[str, Any]) -> None:
    formats: dict[Any, str] = {
        pl.Float64: "General",
        (pl.Int32, pl.Int64): "#,##0",
        pl.Date: "yyyy-mm-dd",
    }
    with Workbook(path, {"tmpdir": str(path.parent), "use_zip64": True}) as workbook:

        def write(name: str, frame: pl.DataFrame, row: int = 0) -> Any:
            sheet = workbook.add_worksheet(name)
            # Text stays text, whatever it starts with.
            sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
            frame.write_excel(
                workbook,
                sheet,
                position=(row, 0),
                table_style="Table Style Light 9",
                dtype_formats=formats,
                autofit=frame.height < 10_000,
                freeze_panes=(row + 1, 0),
            )
            return sheet

        sizes = {
            name: fetch_value(connection, f"select count(*) from marts.{name}") for name in marts()
        }
        contents = [(name, size, _about(name, size)) for name, size in sizes.items() if size]
        about = write(
            "about", pl.DataFrame(contents, ["sheet", "rows", "holds"], orient="row"), row=2
        )
        about.write_string(
            0, 0, f"Run {run['run_id']}, started {run['started_at']}, warranty {run['version']}"
        )
        for name, size in sizes.items():
            if 0 < size <= _MAX_SHEET_ROWS:
                write(name, connection.sql(f"from marts.{name}").pl())
