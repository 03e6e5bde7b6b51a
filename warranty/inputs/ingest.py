"""Bring `raw` up to date with the project's sources, parsing only those that changed."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from warranty.errors import RefusedInput, located
from warranty.inputs.cells import drop_cells
from warranty.inputs.files import Version, version_of
from warranty.inputs.header import header_key
from warranty.inputs.parse import parse_file
from warranty.inputs.raw import create_raw_tables
from warranty.inputs.recipe import Recipe
from warranty.inputs.schema import INPUTS
from warranty.inputs.sources import Source, sources_of
from warranty.notices import Notice
from warranty.settings import Project, Settings
from warranty.warehouse.connection import Connection, fetch_rows, fetch_value, insert_rows, run_sql
from warranty.words import listing

Entry = dict[str, Any]  # A row of `raw.files`.

_ENOUGH_ALONE = ("nevada", "life", "models", "fmea", "tests", "stress_strength", "experts")
_TRIES_AT_A_CHANGING_FILE = 3


def ingest(
    connection: Connection, project: Project, scratch: Path
) -> tuple[list[Notice], list[str]]:
    """Read every input. Return the notices, and the causes for which sources were refused."""
    _check_enough_inputs(project.settings)
    run_sql(connection, "staging/cells", "staging/files")
    create_raw_tables(connection, INPUTS.values())
    stored = fetch_rows(connection, "from raw.files order by file")
    notices, refusals = [], []
    for name in INPUTS:
        recipe = Recipe.of(name, project.settings)
        entries = {entry["file"]: entry for entry in stored if entry["input"] == name}
        try:
            with sources_of(project, name, scratch) as sources:
                notices += _forget_gone(connection, entries, sources)
                refusals += _refresh(connection, recipe, entries, sources, scratch)
        except RefusedInput as error:
            refusals.append(str(error))
        else:
            notices += [notice for source in sources for notice in source.notices]
    drop_cells(connection)
    return notices, refusals


def _check_enough_inputs(settings: Settings) -> None:
    given = {name for name, source in settings.inputs if source is not None}
    if "claims" in given and not given & {"production", "nevada"}:
        raise RefusedInput(located("[inputs] has claims, so it needs production", "warranty.toml"))
    if not given & {"claims", *_ENOUGH_ALONE}:
        cause = f"[inputs] needs production and claims, or one of {', '.join(_ENOUGH_ALONE)}"
        raise RefusedInput(located(cause, "warranty.toml"))


def _forget_gone(
    connection: Connection, entries: dict[str, Entry], sources: list[Source]
) -> list[Notice]:
    """Forget the sources of the last run that this one lacks, with a warning for each."""
    present, notices = {source.name for source in sources}, []
    for file, entry in entries.items():
        if file not in present:
            _forget(connection, entry["input"], entry["file_id"])
            message = f"{file} fed the last run as {entry['input']}, and is gone."
            notices.append(Notice("warning", "file_gone", message))
    return notices


def _refresh(
    connection: Connection,
    recipe: Recipe,
    entries: dict[str, Entry],
    sources: list[Source],
    scratch: Path,
) -> list[str]:
    """Bring each source's rows up to date, and return the causes of any refusals."""
    if not sources:
        return []
    name, fingerprint = recipe.input.name, recipe.fingerprint()
    refusals = {}
    for source in sources:
        last = entries.get(source.name, {})
        file_id = last.get("file_id") or fetch_value(
            connection, "select coalesce(max(file_id), 0) + 1 from raw.files"
        )
        try:
            version = version_of(source.path, last.get("stamp"), last.get("sha256"))
            needs_parse = (version.sha256, fingerprint) != (last.get("sha256"), last.get("recipe"))
            if needs_parse:
                version, rows, reading = _parse(
                    connection, source, version, recipe, file_id, scratch
                )
            else:
                rows, reading = last["rows"], last["reading"]
        except (RefusedInput, PermissionError, FileNotFoundError) as error:
            _forget(connection, name, file_id)
            refusals[source.name] = _as_refusal(error, source)
            continue
        state = (version.sha256, version.trusted_stamp, fingerprint, rows, reading, needs_parse)
        connection.execute(f"delete from raw.files where file_id = {file_id}")
        insert_rows(connection, "raw.files", [(file_id, name, source.name, *state)])
    if refusals:
        return _each_cause_once(refusals)
    return _missing_from_all(connection, recipe, [source.name for source in sources])


def _each_cause_once(refusals: dict[str, str]) -> list[str]:
    """Return the sources' refusals, with those that differ only in the source's name as one."""
    sharing = defaultdict(list)
    for name, refusal in refusals.items():
        sharing[refusal.replace(name, "")].append(name)
    return [
        refusals[first] + (f"\n  The same goes for {listing(others)}." if others else "")
        for first, *others in sharing.values()
    ]


def _parse(
    connection: Connection,
    source: Source,
    version: Version,
    recipe: Recipe,
    file_id: int,
    scratch: Path,
) -> tuple[Version, int, str]:
    """Replace a source's rows. Return the version that they are of, their number and its reading.

    A file that is written meanwhile is read again: its rows, or its faults, may be of a part only.
    """
    if source.sheet:
        recipe = recipe.with_sheet(source.sheet)
    for _ in range(_TRIES_AT_A_CHANGING_FILE):
        _forget(connection, recipe.input.name, file_id)
        try:
            rows, reading = parse_file(
                connection, source.path, source.name, recipe, file_id, scratch
            )
        except RefusedInput:
            if version.is_still_at(source.path):
                raise
        else:
            if version.is_still_at(source.path):
                return version, rows, _with_origin(reading, source)
        version = version_of(source.path, None, None)
    cause = "kept changing while it was read. Run again once its export has finished"
    raise RefusedInput(located(cause, source.name))


def _with_origin(reading: str, source: Source) -> str:
    """Say of a query's rows where they came from, in place of their format, the first note."""
    if source.origin is None:
        return reading
    changed = json.loads(reading)
    changed["notes"][0] = source.origin
    return json.dumps(changed)


def _as_refusal(error: Exception, source: Source) -> str:
    if isinstance(error, PermissionError):
        return located("may not be read", source.name)
    if isinstance(error, FileNotFoundError):
        return located("was removed while it was read", source.name)
    return str(error)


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
        if recipe.only:
            cause += f" that [only.{name}] lets through"
        return [located(cause, ", ".join(files))]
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
