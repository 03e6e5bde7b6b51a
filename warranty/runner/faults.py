"""Say in words what went wrong, where the machine is at fault and a traceback would not help."""

import re
import signal
import sys
from collections.abc import Iterator
from types import FrameType

from warranty.errors import Busy, RefusedInput

# The libraries wrap these faults in many types, but all pass on the system's words.
_DISK_FULL = re.compile("No space left|Disk quota exceeded|not enough space|File too large")
_DAMAGED = re.compile(
    "Corrupt database|not a valid DuckDB|Failure while replaying WAL|Failed to deserialize"
    "|Could not read enough bytes|Serialization Error"
)
DAMAGED_WAREHOUSE = (
    "is damaged, or from a newer release. Put back a copy from a backup, or move it aside to start"
    " a new history"
)


class PrefectUnavailable(OSError):
    """The Prefect server does not start, does not answer, or refuses the login."""


class Stopped(SystemExit):
    """A signal has asked the process to end."""


def stop_on_signals() -> None:
    """Have SIGTERM and SIGHUP end the process by way of its clean-up, as Ctrl-C does."""

    def stop(number: int, _frame: FrameType | None) -> None:
        raise Stopped(128 + number)

    numbers = [signal.SIGTERM] if sys.platform == "win32" else [signal.SIGTERM, signal.SIGHUP]
    for number in numbers:
        if signal.getsignal(number) == signal.SIG_DFL:  # Under nohup, SIGHUP stays ignored.
            signal.signal(number, stop)


def interruption_in(error: BaseException) -> BaseException | None:
    """Return the Ctrl-C or signal behind an error. DuckDB reports one as a query that failed."""
    for cause in causes(error):
        # Within a flow, Prefect raises an error of its own for SIGTERM.
        is_prefects = type(cause).__name__ == "TerminationSignal"
        if is_prefects or isinstance(cause, KeyboardInterrupt | SystemExit):
            return cause
    return KeyboardInterrupt() if str(error) == "Query interrupted" else None


def is_damage(error: BaseException) -> bool:
    return _is_from_duckdb(error) and bool(_DAMAGED.search(str(error))) and not is_disk_full(error)


def explain(error: BaseException) -> str | None:
    """Return the message for a user, or None if the error is a fault in this program."""
    if isinstance(error, RefusedInput | Busy):
        return str(error)
    if is_disk_full(error):
        return f"The disk is full. Free some space, and run again. ({_first_line(error)})"
    kind = type(error).__name__
    if kind == "OutOfMemoryException":
        return f"Out of memory. Raise memory_gb under [compute]. ({_first_line(error)})"
    if isinstance(error, MemoryError):
        return "Out of memory. Lower workers or memory_gb under [compute], or free some."
    if kind == "TerminatedWorkerError":
        return "A worker process was killed, perhaps for lack of memory."
    if isinstance(error, OSError) or kind in ("IOException", "FileCreateError"):
        return str(error)
    return None


def is_disk_full(error: BaseException) -> bool:
    return any(_DISK_FULL.search(str(cause)) for cause in causes(error))


def _is_from_duckdb(error: BaseException) -> bool:
    """DuckDB is not imported just to name its errors: the command must start quickly."""
    return "duckdb" in type(error).__module__


def causes(error: BaseException) -> Iterator[BaseException]:
    cause: BaseException | None = error
    while cause is not None:
        yield cause
        cause = cause.__cause__ or cause.__context__


def _first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0]
