"""The stages of a run and their one order, for `--direct` and the Prefect flow alike."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

import duckdb

from warranty.derive import derived
from warranty.errors import RefusedInput, located
from warranty.inputs.ingest import ingest
from warranty.inputs.stage import stage
from warranty.notices import Notice, progress
from warranty.report.render import render_report
from warranty.report.summary import Summary, summarise
from warranty.runner import feed
from warranty.runner.batches import analyse_here
from warranty.runner.faults import DAMAGED_WAREHOUSE, is_damage, is_disk_full
from warranty.runner.news import News, gather_news, publishing_news
from warranty.runner.results import Results
from warranty.runner.unused import unused_in_project
from warranty.settings import Project, load_project
from warranty.settings.load import project_folder
from warranty.settings.project import out_folder
from warranty.study.product import Product
from warranty.study.rows import Tables, joined
from warranty.warehouse import snapshot, writers
from warranty.warehouse.attributes import add_attributes
from warranty.warehouse.connection import Connection, connect, run_sql
from warranty.warehouse.exports import export_marts, export_names
from warranty.warehouse.history import is_recorded, record_run, run_label
from warranty.warehouse.marts import append, create_marts, drop_marts, fill_marts, record
from warranty.warehouse.publishing import finish_publishing, move_into_place
from warranty.warehouse.versions import migrate
from warranty.warehouse.workspace import BI, MANIFEST, REPORT, WAREHOUSE, holding, workspace

_MERGE_TRIES = 5
# Makes a stage ready to call: the flow makes it a Prefect task.
Wrap = Callable[[Callable[..., Any]], Callable[..., Any]]


@dataclass(frozen=True)
class RunResult(Results):
    """A run that has just been published."""

    run_id: int
    warehouse: Path
    report: Path
    bi: Path
    _summary: Summary = field(repr=False)
    _news: list[News] = field(repr=False)

    def _summarised(self) -> Summary:
        return self._summary


@dataclass(frozen=True)
class Request:
    """What a run is asked to do."""

    project: str | Path
    out: str | Path | None = None
    as_of: date | int | str | None = None
    accept_loss: bool = False
    is_served: bool = False
    started_at: datetime = field(default_factory=lambda: datetime.now(UTC))

    @property
    def folder(self) -> Path:
        return project_folder(self.project)

    @property
    def out_folder(self) -> Path:
        return out_folder(self.folder, self.out)


class Run:
    """One run's project and folders. Until `publish`, it writes only in `work`."""

    def __init__(self, request: Request, project: Project, work: Path) -> None:
        self.request, self.project, self.work = request, project, work
        self.out, self.started_at = request.out_folder, request.started_at
        # The state of the published warehouse whose users' objects, if any, the work copy has.
        self.copied: snapshot.Stamp | None = None
        self.feed = feed.Feed()

    @property
    def stale_after(self) -> int | None:
        default = feed.STALE_AFTER_WHEN_SERVED if self.request.is_served else None
        return self.project.settings.quality.stale_after or default

    def connect(self) -> Connection:
        return connect(self.work / WAREHOUSE, memory_gb=self.project.settings.compute.memory_gb)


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
def begin(request: Request) -> Iterator[Run]:
    """Hold the output folder, and yield a run that is ready for its stages."""
    load_project(request.project, request.as_of)  # A mistyped path must make no folder.
    with holding(request.out_folder), prepared(request) as run:
        yield run


@contextmanager
def prepared(request: Request) -> Iterator[Run]:
    """As `begin`, for a caller that holds the output folder."""
    out = request.out_folder
    finish_publishing(out)
    project = load_project(request.project, request.as_of)
    with workspace(out, request.started_at) as work:
        try:
            yield Run(request, project, work)
        except duckdb.Error as error:
            # Damage shows only when its block is read, which may be in any stage.
            if is_damage(error) and (out / WAREHOUSE).exists():
                raise RefusedInput(located(DAMAGED_WAREHOUSE, str(out / WAREHOUSE))) from error
            raise


def read(run: Run) -> list[Notice]:
    """Start from a copy of the last warehouse, parse the files that changed, and compare."""
    progress.info("Reading the inputs")
    with _copy_of_last_warehouse(run) as connection:
        with feed.comparing_rows(connection):
            notices, refusals = ingest(connection, run.project, run.work)
            if refusals:
                raise RefusedInput("\n".join(refusals))
        today = run.started_at.date()
        run.feed = feed.review_feed(connection, today, run.request.accept_loss)
    if run.request.as_of is None:
        notices += feed.stale_notices(run.feed, today, run.stale_after)
    return notices + feed.loss_notices(run.feed) + _new_history_notices(run.out)


@contextmanager
def _copy_of_last_warehouse(run: Run) -> Iterator[Connection]:
    """Yield it in today's format, with neither the marts nor anything of a user's."""
    published = run.out / WAREHOUSE
    stamp = snapshot.copy_database(published, run.work / WAREHOUSE)
    try:
        connection = run.connect()
    except duckdb.Error as error:
        if not published.exists() or is_disk_full(error):
            raise
        raise RefusedInput(located(DAMAGED_WAREHOUSE, str(published))) from error
    with connection:
        has_users_objects = snapshot.drop_users_objects(connection)
        run.copied = None if has_users_objects else stamp
        migrate(connection, str(published))
        drop_marts(connection)  # Now, so that their space is free when the new ones are written.
        yield connection


def _new_history_notices(out: Path) -> list[Notice]:
    has_run_before = (out / MANIFEST).exists() or (out / REPORT).exists()
    if (out / WAREHOUSE).exists() or not has_run_before:
        return []
    message = (
        f"{WAREHOUSE} was missing, so this run starts a new history, and cannot tell whether rows"
        " have vanished. To keep the old history, put that file back and run again."
    )
    return [Notice("warning", "new_history", message)]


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
        products = derived(connection, settings)
        # Only now, as a row that cannot be read has vanished too, and has a better message.
        feed.refuse_shrinkage(run.feed, settings.quality.max_shrink)
        record(connection, unused_in_project(connection, settings, products))
        fill_marts(connection)
        add_attributes(connection, settings.analysis.attributes)
        run_sql(connection, "history/score_forecasts")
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
        run_id = record_run(connection, run.started_at, run.project.settings)
        feed.record_feed(connection, run_id, run.feed)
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
    """Put all the new files in place of the last ones, or none."""
    progress.info("Publishing")
    with run.connect() as connection:
        news = gather_news(connection, run.feed, summary.alerts)
    is_apart = run.request.as_of is not None and run.request.out is not None
    with ExitStack() as stack:
        if run.project.settings.bi.database and not is_apart:
            # Imported here, as SQLAlchemy is slow to load and few projects need it.
            from warranty.warehouse.hosted import publishing_to_database

            hosting = publishing_to_database(run.work / WAREHOUSE, run.project)
            summary.remarks.extend(stack.enter_context(hosting))
        warnings = _replace_files(run, summary.run_id)
    summary.remarks.extend(warnings)
    paths = (run.out / WAREHOUSE, run.out / REPORT, run.out / BI)
    return RunResult(summary.run_id, *paths, summary, publishing_news(warnings) + news)


def _replace_files(run: Run, run_id: int) -> list[str]:
    """Publish the files, with what users have made in the warehouse. Return any warnings."""
    published = run.out / WAREHOUSE

    def is_behind() -> bool:
        return published.exists() and snapshot.stamp_of(published) != run.copied

    for _ in range(_MERGE_TRIES):
        if is_behind():
            run.copied = snapshot.take_users_objects(published, run.work / WAREHOUSE)
        with writers.shutting_out_writers(published) as has_writer:
            if is_behind() and not has_writer:
                continue  # A writer came and went meanwhile.
            names, warnings = writers.make_way(run.work, run.out, run_id, has_writer)
            move_into_place(run.work, run.out, [*names, REPORT, *export_names()])
        writers.remove_empty_folders(run.out)
        return warnings
    raise OSError(f"{published} is written to again and again, so it cannot be replaced")
