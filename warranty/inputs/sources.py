"""Where an input's rows come from. A query's rows are put in a file, and read like any other."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from warranty.errors import RefusedInput, located
from warranty.inputs.files import find_files, patterns_of
from warranty.inputs.formats import listed_sheets
from warranty.inputs.project_query import extract_sql
from warranty.inputs.recipe import Recipe
from warranty.notices import Notice
from warranty.settings import Project
from warranty.settings.reading import Query


@dataclass(frozen=True)
class Source:
    name: str  # What messages, the audit and the history call it.
    path: Path
    # For a query's rows, what they came from. A file's reader names its format.
    origin: str | None = None
    notices: list[Notice] = field(default_factory=list)
    # Where several sheets of a file are read, each is a source, with rows and ids of its own.
    sheet: str | None = None


@contextmanager
def sources_of(project: Project, name: str, scratch: Path) -> Iterator[list[Source]]:
    """Yield the sources of an input, in order of name; none if the project lacks it."""
    given = getattr(project.settings.inputs, name)
    if not isinstance(given, Query):
        found = find_files(project.folder, name, patterns_of(given))
        recipe = Recipe.of(name, project.settings)
        yield [source for file, path in found.items() for source in _tables_of(file, path, recipe)]
        return
    extract = scratch / f"{name}-query.parquet"
    try:
        yield [_run_query(project, name, given, scratch, extract)]
    finally:
        extract.unlink(missing_ok=True)


def _tables_of(file: str, path: Path, recipe: Recipe) -> list[Source]:
    try:
        sheets = listed_sheets(path, file, recipe)
    except OSError:
        sheets = []  # Reading it will fail again, and say why.
    return [Source(f"{file} [{name}]", path, sheet=name) for name in sheets] or [Source(file, path)]


def _run_query(project: Project, name: str, given: Query, scratch: Path, extract: Path) -> Source:
    if given.url and given.query:
        # SQLAlchemy takes a while to import, and most projects have no database.
        from warranty.inputs.database_query import extract_query

        kind = extract_query(given.url, given.query, name, project.folder, extract)
        return Source(f"{name} query", extract, f"{kind} database")
    file = str(given.sql)
    if len(file.splitlines()) > 1 or not (project.folder / file).is_file():
        cause = f"no such file. [inputs.{name}] sql names a file that holds the query"
        raise RefusedInput(located(cause, file))
    return Source(file, extract, "DuckDB query", extract_sql(project, file, scratch, extract))
