"""Answer a question about a project in a scratch warehouse, and publish nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from warranty.derive import derived
from warranty.errors import RefusedInput
from warranty.evidence.limit_states.reading import read_limit_state
from warranty.evidence.priors import priors
from warranty.inputs.ingest import ingest
from warranty.inputs.stage import stage
from warranty.runner.analyse import Result
from warranty.runner.batches import analyse_here
from warranty.runner.unused import unused_in_project
from warranty.settings import Project
from warranty.study.product import Product, own_rows
from warranty.study.rows import joined
from warranty.systems.blocks import read_diagram
from warranty.warehouse.connection import Connection, connect, fetch_rows, sql_text
from warranty.warehouse.marts import append, create_marts, record

Row = dict[str, Any]

# The warnings that something is in none of the files.
_OF_ALL_FILES = ("attribute_missing", "filter_matches_nothing", "date_pattern")


@dataclass(frozen=True)
class CheckResult:
    """What `warranty check` found."""

    notices: list[Row]
    statuses: list[Row]
    bad_claims: list[Row]
    # What would make a run refuse.
    refusals: list[str]


@contextmanager
def _ingested(project: Project) -> Iterator[tuple[Connection, list[str], list[str]]]:
    """Yield a staged warehouse, and the causes for which files and rows were refused."""
    memory = project.settings.compute.memory_gb
    with (
        TemporaryDirectory() as folder,
        connect(Path(folder) / "scratch.duckdb", memory_gb=memory) as connection,
    ):
        create_marts(connection)
        on_files, bad_files = ingest(connection, project, Path(folder))
        on_rows, bad_rows = stage(connection, project.settings)
        if bad_files:  # What seems to be missing may be in a file that was refused.
            on_rows = [each for each in on_rows if each.topic not in _OF_ALL_FILES]
        record(connection, on_files + on_rows)
        yield connection, bad_files, bad_rows


@contextmanager
def staged(project: Project) -> Iterator[Connection]:
    with _ingested(project) as (connection, bad_files, bad_rows):
        if bad_files or bad_rows:
            raise RefusedInput("\n".join(bad_files or bad_rows))
        yield connection


def answer(project: Project, result: Result, mart: str) -> tuple[list[Row], list[Row]]:
    """Return one result's rows, and the notices on its topic."""
    with staged(project) as connection:
        products = derived(connection, project.settings)
        found = analyse_here(products, project.settings.compute.workers, [result])
        for table in (mart, "notices"):
            if columns := joined(found, table):
                append(connection, table, columns)
        notices = fetch_rows(connection, f"from marts.notices where topic = '{mart}'")
        return fetch_rows(connection, f"from marts.{mart}"), notices


def check(project: Project) -> CheckResult:
    """Read everything, and gather every problem that shows without fitting."""
    with _ingested(project) as (connection, bad_files, bad_rows):
        refusals, statuses = bad_files + bad_rows, []
        unread = """select source_file, source_row, 'invalid' as status, problem as reason
            from staging.claims where problem is not null order by all limit 20"""
        try:
            if not bad_files:
                products = derived(connection, project.settings)
                record(connection, unused_in_project(connection, project.settings, products))
                refusals += [cause for product in products for cause in _faults(product)]
        except RefusedInput as error:
            refusals += str(error).splitlines()
        if connection.execute("from duckdb_tables() where table_name = 'statuses'").fetchall():
            statuses = fetch_rows(
                connection,
                "select status, sum(rows) as rows from core.statuses group by all order by 2 desc",
            )
            unread = sql_text("core/queries/bad_claims")
        notices = fetch_rows(connection, "from marts.notices")
        return CheckResult(
            notices, statuses, fetch_rows(connection, unread), list(dict.fromkeys(refusals))
        )


def _faults(product: Product) -> Iterator[str]:
    blocks, links = own_rows(product.inputs["blocks"]), own_rows(product.inputs["links"])
    try:
        if blocks or links:
            read_diagram(blocks, links, [each.name for each in product.components])
    except RefusedInput as error:
        yield str(error)
    for component in product.components:
        for read in (priors, read_limit_state):
            try:
                read(product, component)
            except RefusedInput as error:
                yield str(error)
