"""Bring `raw` up to date with the project's files, parsing only those that changed."""

import json
from pathlib import Path

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import drop_cells
from warranty.inputs.files import find_files, sha256_of, stamp_of
from warranty.inputs.header import header_key
from warranty.inputs.parse import parse_file
from warranty.inputs.raw import create_raw_table
from warranty.inputs.recipe import Recipe, listed
from warranty.inputs.schema import INPUTS
from warranty.notices import Notice
from warranty.settings import Project
from warranty.warehouse.connection import Connection, fetch_rows, fetch_value, insert_rows, run_sql

_ENOUGH_ALONE = (
    "claims",
    "nevada",
    "life",
    "models",
    "fmea",
    "tests",
    "stress_strength",
    "experts",
)


def ingest(
    connection: Connection, project: Project, scratch: Path
) -> tuple[list[Notice], list[str]]:
    """Read every input. Return the notices, and the causes for which files were refused."""
    given = {name: listed(paths) for name, paths in project.settings.inputs if paths is not None}
    if "claims" in given and not given.keys() & {"production", "nevada"}:
        raise RefusedInput(located("[inputs] has claims, so it needs production", "warranty.toml"))
    if not given.keys() & _ENOUGH_ALONE:
        cause = f"[inputs] needs production and claims, or one of {', '.join(_ENOUGH_ALONE[1:])}"
        raise RefusedInput(located(cause, "warranty.toml"))

    run_sql(connection, "staging/cells", "staging/files")
    notices, refusals = [], []
    for name in INPUTS:
        recipe = Recipe.of(name, project.settings)
        create_raw_table(connection, recipe.input)
        try:
            paths = find_files(project.folder, name, given.get(name, []))
        except RefusedInput as error:
            refusals.append(str(error))
            paths = {}
        gone, refused = _refresh(connection, recipe, paths, scratch)
        refusals += refused or _missing_from_all(connection, recipe, list(paths))
        if name == "claims" and recipe.only and len(paths) > 1:
            message = (
                "[only.claims] leaves rows out before later files replace earlier ones. If a"
                " later file withdraws a claim, its earlier row still counts."
            )
            notices.append(Notice("warning", "filtered_snapshots", message))
        notices += [
            Notice("warning", "file_gone", f"{file} fed the last run as {name}, and is gone.")
            for file in gone
        ]
    drop_cells(connection)
    return notices, refusals


def _refresh(
    connection: Connection, recipe: Recipe, paths: dict[str, Path], scratch: Path
) -> tuple[list[str], list[str]]:
    """Return the files that are gone, and the causes of any refusals."""
    name = recipe.input.name
    stored = {
        row["file"]: row for row in fetch_rows(connection, f"from raw.files where input = '{name}'")
    }
    fingerprint = recipe.fingerprint() if paths else None
    gone = sorted(stored.keys() - paths.keys())
    for file in gone:
        _forget(connection, name, stored[file]["file_id"])
    refusals = []
    for file, path in paths.items():
        before = stored.get(file, {})
        file_id = before.get("file_id") or fetch_value(
            connection, "select coalesce(max(file_id), 0) + 1 from raw.files"
        )
        try:
            stamp = stamp_of(path)
            sha256 = before["sha256"] if stamp and stamp == before.get("stamp") else sha256_of(path)
            if (before.get("sha256"), before.get("recipe")) == (sha256, fingerprint):
                connection.execute(f"delete from raw.files where file_id = {file_id}")
                rows, reading, is_new = before["rows"], before["reading"], False
            else:
                _forget(connection, name, file_id)
                (rows, reading), is_new = (
                    parse_file(connection, path, file, recipe, file_id, scratch),
                    True,
                )
        except (RefusedInput, PermissionError) as error:
            _forget(connection, name, file_id)
            is_ours = isinstance(error, RefusedInput)
            refusals.append(str(error) if is_ours else located("may not be read", file))
            continue
        entry = (file_id, name, file, sha256, stamp, fingerprint, rows, reading, is_new)
        insert_rows(connection, "raw.files", [entry])
    return gone, refusals


def _forget(connection: Connection, name: str, file_id: int) -> None:
    for table in (name, "files"):
        connection.execute(f"delete from raw.{table} where file_id = {file_id}")


def _missing_from_all(connection: Connection, recipe: Recipe, files: list[str]) -> list[str]:
    """Refuse an input without rows, and a header from the settings that none of its files has."""
    if not files:
        return []
    name = recipe.input.name
    stored = fetch_rows(connection, f"select rows, reading from raw.files where input = '{name}'")
    if not any(entry["rows"] for entry in stored):
        cause = "is empty: it has a header but no rows"
        return [
            located(
                cause + f" that [only.{name}] lets through" * bool(recipe.only), ", ".join(files)
            )
        ]
    present = {header_key(h) for entry in stored for h in json.loads(entry["reading"])["headers"]}
    named = {
        f"[columns.{name}] {column}": texts for column, texts in recipe.headers.items() if texts
    }
    if name == "production":
        named |= {f'[analysis] compare "{header}"': [header] for header in recipe.compare}
    return [
        located(f'no column "{texts[0]}", which {setting} names', ", ".join(files))
        for setting, texts in named.items()
        if not present & set(map(header_key, texts))
    ]
