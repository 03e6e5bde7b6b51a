"""The stages of a run and their one order, for `--direct` and the Prefect flow alike."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

import duckdb

from warranty.derive.core import build_core
from warranty.derive.products import load_products
from warranty.errors import RefusedInput, located
from warranty.inputs.ingest import ingest
from warranty.inputs.stage import stage
from warranty.notices import Notice, progress
from warranty.report.render import render_report
from warranty.report.summary import Summary, summarise
from warranty.runner.batches import analyse_here
from warranty.settings import Project, load_project
from warranty.study.product import Product
from warranty.study.rows import Tables, joined
from warranty.warehouse import snapshot
from warranty.warehouse.connection import Connection, connect, run_sql
from warranty.warehouse.exports import export_marts, export_names
from warranty.warehouse.history import is_recorded, record_run, run_label
from warranty.warehouse.marts import append, create_marts, drop_marts, fill_marts, record
from warranty.warehouse.versions import migrate
from warranty.warehouse.workspace import BI, REPORT, WAREHOUSE, move_into_place, workspace

# Makes a stage ready to call: the flow makes it a Prefect task.
Wrap = Callable[[Callable[..., Any]], Callable[..., Any]]


@dataclass(frozen=True)
class RunResult:
    """Where a run's results are."""

    run_id: int
    warehouse: Path
    report: Path
    bi: Path
    _summary: Summary = field(repr=False)


class Run:
    """One run's project and folders. Until `publish`, it writes only in `work`."""

    def __init__(self, project: Project, out: Path, work: Path, started_at: datetime) -> None:
        self.project, self.out, self.work = project, out, work
        self.started_at = started_at
        self.copied: snapshot.Stamp = ()

    def connect(self) -> Connection:
        return connect(self.work / WAREHOUSE, memory_gb=self.project.settings.compute.memory_gb)


def run(
    project: str | Path, out: str | Path | None = None, as_of: date | int | str | None = None
) -> RunResult:
    """Run a project without Prefect, and publish its warehouse, report and BI files.

    Args:
        project: The folder that holds `warranty.toml`.
        out: Where to publish; `out` in that folder by default.
        as_of: The last day, or period number, whose claims count. It replaces the settings'.

    Raises:
        RefusedInput: If an input or setting cannot be used. The last results stay as they were.
    """
    with begin(project, out, as_of) as started:
        return run_stages(started)


def run_stages(
    run: Run,
    wrap: Wrap = lambda step: step,
    fit: Callable[[Run, Sequence[Product]], list[Tables]] | None = None,
) -> RunResult:
    """Take the stages in order. `fit` stands in for `analyse`, to send it to a cluster."""
    notices = wrap(read)(run)
    products = wrap(derive)(run, notices)
    results = (fit or wrap(analyse))(run, products)
    wrap(store)(run, results)
    summary = wrap(report)(run)
    wrap(export)(run)
    result: RunResult = wrap(publish)(run, summary)
    return result


@contextmanager
def begin(
    project: str | Path,
    out: str | Path | None = None,
    as_of: date | int | str | None = None,
) -> Iterator[Run]:
    loaded, started_at = load_project(project, as_of), datetime.now(UTC)
    folder = loaded.out(out)
    with workspace(folder, started_at) as work:
        yield Run(loaded, folder, work, started_at)


def read(run: Run) -> list[Notice]:
    """Start from a copy of the last warehouse, and parse the files that changed."""
    progress.info("Reading the inputs")
    published = run.out / WAREHOUSE
    run.copied = snapshot.copy_database(published, run.work / WAREHOUSE)
    try:
        connection = run.connect()
    except duckdb.Error as error:
        if not published.exists() or "No space" in str(error):
            raise
        cause = (
            "cannot be opened: it is damaged, or from a newer release. Move it aside to start a"
            " new history"
        )
        raise RefusedInput(located(cause, str(published))) from error
    with connection:
        migrate(connection, str(published))
        drop_marts(connection)  # Now, so that their space is free when the new ones are written.
        notices, refusals = ingest(connection, run.project, run.work)
    if refusals:
        raise RefusedInput("\n".join(refusals))
    return notices


def derive(run: Run, notices: list[Notice]) -> list[Product]:
    """Audit the claims, fill the marts that are SQL, and return the life tables."""
    progress.info("Deriving the life tables")
    settings = run.project.settings
    with run.connect() as connection:
        create_marts(connection)
        staging_notices, refusals = stage(connection, settings)
        if refusals:
            raise RefusedInput("\n".join(refusals))
        record(connection, notices + staging_notices)
        clock = build_core(connection, settings)
        products = load_products(connection, settings, clock)
        fill_marts(connection)
    return products


def analyse(run: Run, products: Sequence[Product]) -> list[Tables]:
    """Turn each product into its mart rows."""
    return analyse_here(products, run.project.settings.compute.workers)


def store(run: Run, results: Sequence[Tables]) -> None:
    """Write the statistics' rows to the marts, and the run to the history."""
    progress.info("Storing the results")
    with run.connect() as connection:
        if is_recorded(connection, run.started_at):
            return  # A retry, after a fault that came once all was stored.
        run_sql(connection, "meta/hazard_curves")
        connection.begin()
        for table in sorted({table for tables in results for table in tables}):
            append(connection, table, joined(results, table))
        run_sql(connection, "meta/curve_pieces", "macros/reliability_at")
        record_run(connection, run.started_at, run.project.settings)
        connection.commit()


def report(run: Run) -> Summary:
    progress.info("Writing the report")
    with run.connect() as connection:
        summary = summarise(
            connection, run.project.settings.analysis.title or run.project.folder.name
        )
        render_report(connection, summary, run.work / REPORT)
    return summary


def export(run: Run) -> None:
    progress.info("Writing the BI files")
    with run.connect() as connection:
        label = run_label(connection, run.started_at)
        export_marts(connection, run.work, run.project.settings.bi, label)


def publish(run: Run, summary: Summary) -> RunResult:
    """Put the new files in place of the last ones, each in one step."""
    progress.info("Publishing")
    published = run.out / WAREHOUSE
    if published.exists() and snapshot.stamp_of(published) != run.copied:
        run.copied = snapshot.copy_database(published, run.work / "later.duckdb")
        snapshot.take_users_objects(run.work / WAREHOUSE, run.work / "later.duckdb")
    if snapshot.has_writer(published):
        # Whatever that program writes from now on goes to the old file, so the old file stays.
        kept = run.out / f"held-before-run-{summary.run_id}.duckdb"
        kept.unlink(missing_ok=True)
        os.link(published, kept)
        summary.remarks.append(
            "Another program has the warehouse open for writing. What it writes from now on"
            f" goes to {kept.name}."
        )
    # The log's changes are in the new file, and must not be replayed onto it.
    move_into_place(
        run.work, run.out, [snapshot.log_of(published).name, WAREHOUSE, REPORT, *export_names()]
    )
    return RunResult(summary.run_id, published, run.out / REPORT, run.out / BI, summary)
