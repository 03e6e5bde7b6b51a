"""A run as people meet it: its outcome goes in the journal, and those who asked are told."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import date, timedelta
from pathlib import Path

from warranty.errors import Busy, RefusedInput
from warranty.runner.delivery import deliver
from warranty.runner.faults import explain, interruption_in
from warranty.runner.feed import loss_warning
from warranty.runner.journal import KILLED, Attempt, Journal, Published
from warranty.runner.messages import queue_failure, queue_news
from warranty.runner.stages import Request, Run, RunResult, begin, prepared, run_stages
from warranty.settings.load import FILE_NAME, load_notify
from warranty.warehouse.workspace import holding
from warranty.words import moment

_STUCK_AFTER = timedelta(hours=12)


def run(
    project: str | Path,
    out: str | Path | None = None,
    as_of: date | int | str | None = None,
    *,
    accept_loss: bool = False,
) -> RunResult:
    """Run a project without Prefect, and publish its warehouse, report and BI files.

    Args:
        project: The folder that holds `warranty.toml`.
        out: Where to publish; `out` in that folder by default.
        as_of: The last day, or period number, whose claims count. It replaces the settings', and
            makes the run an experiment, which sends no messages.
        accept_loss: Take the claims and units that have vanished as gone for good.

    Raises:
        RefusedInput: If an input or setting cannot be used. The last results stay as they were.
    """
    return attend(Request(project, out, as_of, accept_loss))


def attend(request: Request, take_stages: Callable[[Run], RunResult] = run_stages) -> RunResult:
    """Carry out a run, record how it ended, and send what there is to say."""
    if not _is_watched(request):
        with begin(request) as started:
            return take_stages(started)
    with ExitStack() as stack:
        try:
            stack.enter_context(holding(request.out_folder))
        except Busy:
            _tell_of_a_stuck_run(request)
            raise
        except OSError as error:
            _Watch(request).failed(error)
            raise
        watch = _Watch(request)
        watch.started()
        try:
            with prepared(request) as started:
                result = take_stages(started)
        except BaseException as error:
            watch.failed(error)
            raise
        watch.succeeded(started, result)
    return result


def report_failure(request: Request, error: Exception) -> None:
    """Record and tell a failure that came from outside the run, such as from Prefect's server."""
    if not _is_watched(request):
        return
    with suppress(Busy), holding(request.out_folder):
        watch = _Watch(request)
        last = watch.journal.attempt
        # If the run did begin, it has spoken for itself.
        if last is None or last.started_at < request.started_at:
            watch.failed(error)


def _tell_of_a_stuck_run(request: Request) -> None:
    """A run that hangs shuts out every later one. It holds the journal, so this keeps no record."""
    last, notify = Journal.read(request.out_folder).attempt, load_notify(request.folder)
    if last and last.outcome == "running" and request.started_at - last.started_at > _STUCK_AFTER:
        cause = f"The run of {moment(last.started_at)} has still not ended. Stop it, and run again."
        blocked = Attempt(started_at=request.started_at, outcome="failed", cause=cause)
        queue_failure(unsaved := Journal(), notify.on, request.folder, blocked)
        deliver(unsaved.outbox, notify)


def _is_watched(request: Request) -> bool:
    """An experiment is no night's run, and a mistyped path is no project."""
    is_project = (request.folder / FILE_NAME).exists() or request.out_folder.exists()
    return request.as_of is None and is_project


class _Watch:
    """Keeps the journal of an output folder, which the caller holds."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.journal = Journal.read(request.out_folder)
        self.notify = load_notify(request.folder)
        self.occasions = self.notify.on if self.notify.urls else ()

    def started(self) -> None:
        last = self.journal.attempt
        was_killed = last is not None and last.outcome == "running"
        self.journal.attempt = Attempt(started_at=self.request.started_at, outcome="running")
        if last and was_killed:
            killed = Attempt(started_at=last.started_at, outcome="failed", cause=KILLED)
            queue_failure(self.journal, self.occasions, self.request.folder, killed)
            self._send()  # Now, as this run may meet the same end.
        self._save()

    def succeeded(self, run: Run, result: RunResult) -> None:
        started_at = self.request.started_at
        self.journal.attempt = Attempt(started_at=started_at, outcome="succeeded")
        self.journal.published = Published(
            run_id=result.run_id,
            started_at=started_at,
            newest_claim=run.feed.newest_claim,
            last_arrival=run.feed.last_arrival,
            stale_after=run.stale_after,
            losses=[loss_warning(loss) for loss in run.feed.open_losses],
        )
        queue_news(self.journal, self.occasions, self.request.folder, result, started_at)
        if not self.notify.urls:
            self.journal.outbox.clear()  # The settings were read, and name nobody any more.
        result._summary.remarks.extend(self._send())

    def failed(self, error: BaseException) -> None:
        attempt = Attempt(started_at=self.request.started_at, outcome="failed")
        self.journal.attempt = attempt
        interruption = interruption_in(error)
        if isinstance(interruption, KeyboardInterrupt):
            # Whoever pressed it knows, and needs no message.
            attempt.outcome, attempt.cause = "stopped", "Someone pressed Ctrl-C."
            self._save()
            return
        if interruption:
            attempt.outcome, attempt.cause = "stopped", "A signal ended it."
        elif isinstance(error, RefusedInput):
            attempt.outcome, attempt.cause = "refused", str(error)
        else:
            attempt.cause = explain(error) or f"{type(error).__name__}: {error}"
        queue_failure(self.journal, self.occasions, self.request.folder, attempt)
        for problem in self._send():
            error.add_note(problem)

    def _send(self) -> list[str]:
        self._save()
        problems = deliver(self.journal.outbox, self.notify, on_sent=self._save)
        self._save()
        return [f"{problem} The next run tries again." for problem in problems]

    def _save(self) -> None:
        self.journal.save(self.request.out_folder)
