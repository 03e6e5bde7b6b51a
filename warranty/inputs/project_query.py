"""Run the user's own DuckDB query over the project's files, into a Parquet file."""

import csv
import glob
import re
from collections.abc import Iterator
from contextlib import chdir
from functools import cache
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory
from threading import Lock

import duckdb
from duckdb import StatementType

from warranty.errors import RefusedInput, located
from warranty.inputs.formats import read_rows
from warranty.notices import Notice
from warranty.settings import Project
from warranty.warehouse.connection import (
    Connection,
    connect,
    fetch_value,
    identifier,
    literal,
    run_sql,
)

# Reading an input must change no file, and fetch no extension.
_NOT_ALLOWED = (
    StatementType.ATTACH,
    StatementType.COPY,
    StatementType.COPY_DATABASE,
    StatementType.EXPORT,
    StatementType.LOAD,
)
_RETURNING_ROWS = (StatementType.SELECT, StatementType.MULTI)  # A pivot is several in one.
# DuckDB looks for a file in the working folder first, whatever its `file_search_path`.
_WORKING_FOLDER = Lock()

_TEXT_FILE = re.compile(r"""['"]([^'"\n]+\.(?:csv|tsv|txt)(?:\.gz)?)['"]""", re.IGNORECASE)
_TYPES_ARE_GIVEN = re.compile(
    r"\b(?:all_varchar|columns|d?types|dateformat|decimal_separator|thousands)\s*:?=", re.IGNORECASE
)
_SAMPLED_ROWS = 20_000  # As many as DuckDB guesses from.
_DAY_OR_MONTH = r"(?:0?[1-9]|1[0-2])"
_OPEN_DATE = rf"(?:{_DAY_OR_MONTH}[-/.]{_DAY_OR_MONTH}[-/.]\d{{4}}|\d\d?[-/.]\d\d?[-/.]\d\d)\b.*"
# For a type that DuckDB may guess: texts that leave the guess open, and what it took them for.
_OPEN_TO_DOUBT = {
    "DATE": (_OPEN_DATE, "the order of day, month and year"),
    "TIMESTAMP": (_OPEN_DATE, "the order of day, month and year"),
    "DOUBLE": (r"0|-?[1-9]\d{0,2}(?:\.\d{3})?", "that a point marks decimals, not thousands"),
}


def extract_sql(project: Project, file: str, scratch: Path, target: Path) -> list[Notice]:
    """Write the rows of the last statement in `file` to `target`, and return any warnings."""
    script = _read_script(project.folder / file, file)
    memory_gb = project.settings.compute.memory_gb
    with (
        TemporaryDirectory(dir=scratch) as own_scratch,
        _WORKING_FOLDER,
        chdir(project.folder),
        connect(memory_gb=memory_gb) as connection,
    ):
        connection.execute(f"set temp_directory = {literal(own_scratch)}")
        _offer_read_export(connection, Path(own_scratch))
        try:
            _check_statements(connection, script, file)
            connection.sql(script).write_parquet(str(target))
        except duckdb.Error as error:
            if isinstance(error, duckdb.OutOfMemoryException) or "No space" in str(error):
                raise
            raise RefusedInput(located(str(error).strip(), file)) from None
        return [
            Notice("warning", "guessed_types", f"{located(guess, file)}.")
            for guess in _doubtful_guesses(connection, script)
        ]


def _offer_read_export(connection: Connection, scratch: Path) -> None:
    """Let the query read what we can and DuckDB cannot, such as workbooks and Windows-1252."""

    @cache
    def as_plain_csv(file: str, sheet: str, encoding: str) -> str:
        if not Path(file).is_file():
            raise RefusedInput(located("no such file", file))
        rows = read_rows(Path(file), file, scratch, sheet or None, encoding or None)
        with NamedTemporaryFile(
            "w", encoding="utf-8", newline="", suffix=".csv", dir=scratch, delete=False
        ) as copy:
            csv.writer(copy, quoting=csv.QUOTE_ALL).writerows(rows)
        return glob.escape(copy.name)

    connection.create_function("as_plain_csv", as_plain_csv)
    run_sql(connection, "macros/read_export")


def _read_script(path: Path, file: str) -> str:
    content = path.read_bytes()
    # Windows editors add a byte-order mark, or save as UTF-16.
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        raise RefusedInput(located("is not UTF-8 text; save it as UTF-8", file)) from None


def _check_statements(connection: Connection, script: str, file: str) -> None:
    kinds = [statement.type for statement in connection.extract_statements(script)]
    if any(kind in _NOT_ALLOWED for kind in kinds):
        cause = "may only read: attach, copy, export, install and load are not allowed"
        raise RefusedInput(located(cause, file))
    if not kinds or kinds[-1] not in _RETURNING_ROWS:
        raise RefusedInput(located("must end with a select, whose rows are the input", file))


def _doubtful_guesses(connection: Connection, script: str) -> Iterator[str]:
    """Name the columns of text files whose type DuckDB guessed, where we would have asked."""
    if _TYPES_ARE_GIVEN.search(script):
        return
    for name in sorted(set(_TEXT_FILE.findall(script))):
        try:
            guessed = connection.execute(f"describe from read_csv({literal(name)})").fetchall()
            connection.execute(f"""
                create or replace temp table sampled_text as
                from read_csv({literal(name)}, all_varchar = true) limit {_SAMPLED_ROWS}""")
        except duckdb.Error:
            continue  # The query reads it with options of its own, or only mentions it.
        for header, kind, *_ in guessed:
            if kind not in _OPEN_TO_DOUBT:
                continue
            pattern, guess = _OPEN_TO_DOUBT[kind]
            is_open = f"regexp_full_match(trim({identifier(header)}), {literal(pattern)})"
            if fetch_value(connection, f"select bool_and({is_open}) from sampled_text"):
                yield (
                    f'in column "{header}" of {name}, DuckDB guessed {guess}. Read that file with'
                    f" read_csv({literal(name)}, all_varchar = true), and [formats] decides"
                )
